/* Runs a command without CAP_SYS_ADMIN, so that the kernel takes every entry from it but SAK. */
#include <linux/capability.h>
#include <sys/prctl.h>
#include <unistd.h>

int main(int count, char **words)
{
	return count < 2 || prctl(PR_CAPBSET_DROP, CAP_SYS_ADMIN) || execvp(words[1], words + 1);
}
