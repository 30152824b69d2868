/* Plays a Sun keyboard to Linux's sunkbd driver, on a pty.
 *
 * Standard input goes down the wire. Printed are the key events that the driver makes of it, on
 * one line, and on a second the bytes that the driver sent after it had identified the keyboard.
 */
#define _GNU_SOURCE
#include <fcntl.h>
#include <linux/input.h>
#include <linux/serio.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

static void need(int ok, const char *what) {
    if (!ok) {
        perror(what);
        exit(1);
    }
}

static int readable(int fd, int ms) {
    return poll(&(struct pollfd){.fd = fd, .events = POLLIN}, 1, ms) > 0;
}

static void answer(int wire, char command, const char *reply) {
    char got;
    need(readable(wire, 5000) && read(wire, &got, 1) == 1 && got == command, "the driver's command");
    need(write(wire, reply, strlen(reply)) > 0, "the answer");
}

static int open_keyboard(void) {
    for (int attempt = 0; attempt < 800; attempt++, usleep(10000)) {
        char path[32], name[64] = "";
        sprintf(path, "/dev/input/event%d", attempt % 8);
        int fd = open(path, O_RDONLY);
        if (ioctl(fd, EVIOCGNAME(sizeof name), name) > 0 && !strcmp(name, "Sun Type 5 keyboard"))
            return fd;
        close(fd);
    }
    return -1;
}

int main(void) {
    int wire = posix_openpt(O_RDWR | O_NOCTTY), discipline = N_MOUSE;
    need(wire >= 0 && !unlockpt(wire), "a pty");
    int port = open(ptsname(wire), O_RDWR | O_NOCTTY);
    unsigned long protocol = SERIO_SUNKBD;
    need(!ioctl(port, TIOCSETD, &discipline) && !ioctl(port, SPIOCSTYPE, &protocol), "serport");
    /* The port exists for as long as this read blocks. */
    pid_t holder = fork();
    if (!holder)
        _exit(read(port, NULL, 0));

    answer(wire, 0x01, "\xff\x04\x7f");
    answer(wire, 0x0f, "\xfe\x21");
    int keyboard = open_keyboard();
    need(keyboard >= 0, "the driver's device");

    unsigned char byte;
    for (int more = 1; more;) {
        more = read(0, &byte, 1) == 1 && write(wire, &byte, 1) == 1;
        struct input_event event;
        while (readable(keyboard, more ? 5 : 500) && read(keyboard, &event, sizeof event) > 0)
            if (event.type == EV_KEY && event.value != 2)
                printf("%c%d ", event.value ? '+' : '-', event.code);
    }
    puts("");
    while (readable(wire, 0) && read(wire, &byte, 1) == 1)
        printf("%02x ", byte);
    puts("");
    kill(holder, SIGKILL);
    wait(NULL);
}
