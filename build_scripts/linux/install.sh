#!/bin/sh
# Adds the pipeapp in this folder to your menu and your PATH, and makes .pipe files open in it. Needs no root.
# The folder stays where it is, so run this again if you move it. `./install.sh --remove` undoes it.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/pipeapp.desktop
type=$data/mime/packages/pipeapp.xml
icon=$data/icons/hicolor/scalable/apps/pipeapp.svg
link=$HOME/.local/bin/pipeapp

if [ -L "$link" ]; then rm "$link"; fi
if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$type" "$icon"
    echo "pipeapp is out of the menu. Delete this folder to remove the rest."
else
    mkdir -p "$(dirname "$entry")" "$(dirname "$type")" "$(dirname "$icon")" "$(dirname "$link")"
    # A desktop entry is unescaped twice: as a string, and then as a command line.
    program=$(printf %s "$here/pipeapp" | sed -e 's/[\\"`$]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
    { grep -v '^Exec=' "$here/desktop/pipeapp.desktop"; printf 'Exec="%s" %%f\n' "$program"; } >"$entry"
    cat "$here/desktop/pipeapp.xml" >"$type"
    cat "$here/desktop/pipeapp.svg" >"$icon"
    [ -e "$link" ] || ln -s "$here/pipeapp" "$link"
    echo "pipeapp is in your menu, and opens .pipe files."
fi
# Not every desktop has these, and those that lack them look for themselves.
update-mime-database "$data/mime" >/dev/null 2>&1 || true
update-desktop-database "$data/applications" >/dev/null 2>&1 || true
