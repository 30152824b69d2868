# What the tools do better than kbd's.

unchanged() { kernel_keymap >after; same "$1" after before; }

loadkeys -q de-latin1; kernel_keymap >before
printf 'keycode 30 = z\nkeycode 31 = nonsense\n' >bad.map
holds "a mistake fails" '! keyloom loadkeys bad.map 2>/dev/null'
unchanged "a mistake changes nothing"
printf 'keycode 30 = z\nkeycode 31 = 0x0604\n' >bad.map
holds "an entry out of range fails" '! keyloom loadkeys bad.map 2>/dev/null'
unchanged "an entry out of range changes nothing"

# The kernel takes many entries, and a new table, before it comes to SAK.
printf 'keymaps 0-1,16,32\nkeycode 18 = z\nshiftr keycode 40 = SAK\nstring F1 = "new"\n' >sak.map
holds "a refusal half-way fails" '! without-admin keyloom loadkeys sak.map 2>said && grep -q "keycode 40 in table 32" said'
unchanged "a refusal half-way is rolled back"
loadkeys -q ru; echo 'plain keycode 18 = U+4e2d' | loadkeys; kernel_keymap >before
kbd_mode -a; without-admin keyloom loadkeys sak.map 2>/dev/null
holds "the mode is put back" 'kbd_mode | grep -q xlate'
kbd_mode -u
unchanged "entries that xlate mode hides are rolled back too"

keyloom loadkeys -q us
holds "only what differs is written" \
    'echo "keycode 30 = +b +A" | keyloom loadkeys -v 2>&1 | grep -qx "Changed 1 keys"'

# Bytes beside Unicode, and compose rules beyond Latin-1: no shape of kbd's restores this.
reset_keymap; loadkeys -q -a de-latin1 2>/dev/null
printf 'altgr keycode 18 = U+20ac\ncompose U+02c7 U+0441 to U+0161\n' | loadkeys
kernel_keymap >before; keyloom dumpkeys --exact >exact.map
loadkeys -q ru; echo 'string F100 = "left over"' | loadkeys; keyloom loadkeys exact.map
unchanged "an exact dump is restored"
reset_keymap; loadkeys -q de-latin1; kernel_keymap >before; keyloom dumpkeys -x >exact.map
reset_keymap; loadkeys -q exact.map
unchanged "kbd's loadkeys restores one too"
dumpkeys -1 >lines.map; reset_keymap; keyloom loadkeys lines.map
unchanged "dumpkeys -1 loads back"
keyloom dumpkeys --funcs-only >ours; dumpkeys | grep '^string' >theirs
same "--funcs-only prints the strings" ours theirs

typed() { stty raw -echo; ps2 "$@"; dd bs=100 count=1 2>/dev/null; stty -raw echo; }
ln -s "$(which keyloom)" /tmp/loadkeys
/tmp/loadkeys -q 'de(deadtilde)'
holds "a layout loads through a link" '[ "$(typed 15 95 0d 8d 12 92 e0 38 12 92 e0 b8)" = "zé€" ]'
/tmp/loadkeys -d
holds "-d needs no file" '[ "$(typed 15 95)" = y ]'

settings=$(stty -g)
restored() { kbd_mode | grep -q Unicode && [ "$(stty -g)" = "$settings" ]; }
await_showkey() { until kbd_mode -C "$1" | grep -q mediumraw; do usleep 20000; done; }
for signal in HUP INT SEGV TSTP ALRM; do
    keyloom showkey >/dev/null </dev/tty1 &
    await_showkey /dev/tty1; kill -$signal $!; wait $!
    holds "showkey cleans up after SIG$signal" "[ $? = 1 ] && restored"
done
holds "showkey cleans up after its time" 'keyloom showkey -t 1 >/dev/null && restored'
{ await_showkey /dev/tty1; ps2 1e 9e; } &
keyloom showkey | head -n 5 >/dev/null; wait
holds "showkey cleans up after a closed pipe" restored
# The end of a session hangs its terminal up.
setsid sh -c 'exec </dev/tty2; keyloom showkey >/dev/null </dev/tty2 & until kbd_mode | grep -q mediumraw; do :; done'
sleep 2
holds "showkey cleans up after a hang-up" 'kbd_mode -C /dev/tty2 | grep -q Unicode'

rm /dev/tty0 /dev/console
holds "with no console the message names -C" '! keyloom dumpkeys </dev/null 2>said && grep -q "no console" said && grep -q -e -C said'
holds "-b needs no console" 'keyloom loadkeys -b us </dev/null | grep -q bkeymap'
