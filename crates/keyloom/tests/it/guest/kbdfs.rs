//! kbdfs under Linux's own 9P client, and as a user who mounts through `fusermount3`.

const SCRIPT: &str = r#"
until_there() { until [ -e "$1" ]; do usleep 50000; done; }
use_files() {
    ls $1 | xargs
    echo hello >$1/kbdin; head -n 1 $1/cons
    echo "0 30 'x" >>$1/kbmap; printf '\36\236' >$1/kbin; : >$1/kbmap; printf '\36\236\34\234' >$1/kbin
    read line <$1/cons; echo $line
    printf 'one\ntwo\n\4' >$1/kbdin; head -n 1 $1/cons; dd if=$1/cons 2>/dev/null
    cat $1/kbmap | wc -l
    exec 3<$1/kbd; printf '\36\236' >$1/kbin; dd bs=99 count=3 <&3 2>/dev/null | tr '\0' ' '; echo
    cat $1/kbd 2>&1 | sed 's/.*: //'; exec 3<&-
    cat $1/kbin 2>&1 | sed 's/.*: //'
    (echo nonsense >$1/consctl) 2>&1 | sed 's/.*: //'
    (touch $1/new) 2>&1 | sed 's/.*: //'
    timeout -s INT 1 cat $1/cons; echo interrupted $?
    echo kept >$1/kbdin; head -n 1 $1/cons
}

keyloom kbdfs --listen unix:/tmp/socket >/dev/null & server=$!
until_there /tmp/socket
mount -t 9p -o trans=unix,version=9p2000 /tmp/socket /mnt
use_files /mnt
umount /mnt; kill $server; wait $server; echo ended $?

echo ---
mkdir -p /etc /tmp/files; echo glenda:x:1000:1000::/:/bin/sh >/etc/passwd; echo glenda:x:1000: >/etc/group
ln -s /proc/mounts /etc/mtab; chmod 755 /; chown 1000 /tmp/files; chmod 666 /dev/fuse; chmod u+s $(which fusermount3)
sed -n '/^until_there()/,/^}/p' $0 >/tmp/as-user
cat >>/tmp/as-user <<END
export PATH=$PATH
keyloom kbdfs -m /tmp/files >/dev/null & server=\$!
until_there /tmp/files/cons
use_files /tmp/files
cat /proc/\$server/environ 2>&1 | sed 's/.*: //'
kill \$server; wait \$server; echo ended \$?
END
su glenda -c 'sh /tmp/as-user' 2>&1
echo mounts $(grep -c kbdfs /proc/mounts)
"#;

#[test]
#[ignore = "needs the guest"]
fn shell_tools_work_over_the_kernels_9p_and_on_a_users_fuse_mount() {
    let session = |in_use| {
        format!(
            "cons consctl kbd kbdin kbin kbmap\nhello\nxa\none\ntwo\n1280\nka ca K \n{in_use}\nPermission denied\n\
             Invalid argument\nOperation not permitted\ninterrupted 130\nkept\n"
        )
    };
    let (over_9p, over_fuse) = (session("Text file busy"), session("Device or resource busy"));
    let expected =
        format!("{over_9p}ended 0\n---\n{over_fuse}Permission denied\nended 0\nmounts 0\n");
    assert_eq!(super::run(&["--timeout", "200"], SCRIPT), expected);
}
