# What both scripts start with. A check prints one line that starts with "ok", or what went wrong.
exec </dev/tty1
cd /tmp
dumpkeys -f >boot.map

same() { if [ -s "$3" ] && cmp -s "$2" "$3"; then echo "ok $1"; else echo "differs: $1"; diff "$2" "$3" | head; fi; }
holds() { if eval "$2"; then echo "ok $1"; else echo "fails: $1"; fi; }

# Runs `$1 ""` for kbd's tools and `$1 keyloom` for ours. Output and status must be the same.
both() {
    step=$1; shift
    { $step "" "$@"; echo "status $?"; } >theirs 2>/dev/null
    { $step keyloom "$@"; echo "status $?"; } >ours 2>/dev/null
    same "$step $*" ours theirs
}
run() { tools=$1; shift; $tools "$@"; }

reset_keymap() { loadkeys -q -c -s boot.map; }
kernel_keymap() { dumpkeys -n -f; }
