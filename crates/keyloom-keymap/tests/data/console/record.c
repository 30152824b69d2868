/* Prints a digest of what a loadkeys leaves in the kernel. README.md says how to run it. */
#include <fcntl.h>
#include <linux/kd.h>
#include <linux/keyboard.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

static struct keymap {
	struct kbentry entries[MAX_NR_KEYMAPS][NR_KEYS];
	struct kbsentry strings[MAX_NR_FUNC];
	struct kbdiacrsuc rules;
} boot, loaded;
static int console;
static unsigned digest;

static int exists(const struct kbentry *table) { return table[0].kb_value != K_NOSUCHMAP; }

/* Reads or writes a whole keymap, as the three requests say. */
static void transfer(struct keymap *map, int entry, int string, int rules)
{
	ioctl(console, KDSKBMODE, K_UNICODE);
	for (int i = 0; i < 256; i++) {
		for (int key = 0; key == 0 || (key < NR_KEYS && exists(map->entries[i])); key++) {
			map->entries[i][key].kb_table = i;
			map->entries[i][key].kb_index = key;
			ioctl(console, entry, &map->entries[i][key]);
		}
		map->strings[i].kb_func = i;
		ioctl(console, string, &map->strings[i]);
	}
	ioctl(console, rules, &map->rules);
}

/* FNV-1a, a number at a time. */
static void add(unsigned number) { digest = (digest ^ number) * 16777619; }

static void print_digest(const struct keymap *map)
{
	digest = 2166136261;
	for (int i = 0; i < MAX_NR_KEYMAPS; i++)
		for (int key = 0; key < NR_KEYS && exists(map->entries[i]); key++)
			add(key ? map->entries[i][key].kb_value : i);
	for (int i = 0; i < MAX_NR_FUNC; i++)
		for (const unsigned char *byte = map->strings[i].kb_string; *byte; byte++)
			add(i << 8 | *byte);
	for (const struct kbdiacruc *rule = map->rules.kbdiacruc; rule < map->rules.kbdiacruc + map->rules.kb_cnt; rule++)
		add(rule->diacr), add(rule->base), add(rule->result);
	printf("\t%08x", digest);
}

int main(int count, char **words)
{
	console = open("/dev/tty1", O_RDWR);
	transfer(&boot, KDGKBENT, KDGKBSENT, KDGKBDIACRUC);
	for (int file = 2; file < count; file++) {
		char command[4096];
		snprintf(command, sizeof command, "exec %s -C /dev/tty1 '%s' >/dev/null 2>&1", words[1], words[file]);
		printf("%s", words[file]);
		for (int xlate = 0; xlate < 2; xlate++) {
			transfer(&boot, KDSKBENT, KDSKBSENT, KDSKBDIACRUC);
			ioctl(console, KDSKBMODE, xlate ? K_XLATE : K_UNICODE);
			if (system(command)) {
				printf("\trefused");
				continue;
			}
			transfer(&loaded, KDGKBENT, KDGKBSENT, KDGKBDIACRUC);
			print_digest(&loaded);
		}
		printf("\n");
	}
	transfer(&boot, KDSKBENT, KDSKBSENT, KDSKBDIACRUC);
}
