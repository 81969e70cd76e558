package shell

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
)

func tool(name string) func(*Call) Status {
	switch name {
	case "cp", "mv", "ln", "install":
		return transfer
	case "rm", "unlink":
		return remove
	case "mkdir", "touch":
		return create
	case "find":
		return find
	case "cat":
		return cat
	case "tee", "sponge":
		return tee
	case "sed", "gsed":
		return runSed
	case "perl":
		return perl
	case "grep", "egrep", "fgrep":
		return grep
	case "envsubst":
		return envsubst
	case "cut":
		return cut
	case "dirname", "basename", "realpath", "readlink", "mktemp":
		return printPath
	case "chmod", "chown", "chgrp", "sleep", "sync", "trap", "umask", "dos2unix":
		return func(*Call) Status { return Presumed }
	}
	return nil
}

// LooksLikeFolder reports whether a path that is not known is a folder by its name, such as conf.d.
func LooksLikeFolder(name string) bool {
	return strings.HasSuffix(name, ".d") || slices.Contains([]string{"bin", "sbin", "tmp", "etc", "opt", "mods-available"}, path.Base(name))
}

// transfer is cp, mv, ln and install.
func transfer(c *Call) Status {
	options, operands := c.Parse("t", "m", "o", "g", "S", "--target-directory")
	if c.Name == "install" && options.Has("d") {
		return create(&Call{Name: "mkdir", Args: operands, sh: c.sh})
	}
	folders := options.Values("t", "--target-directory")
	operands = append(operands, folders...)
	if len(operands) < 2 {
		return Presumed
	}
	last := operands[len(operands)-1]
	target := c.Stat(c.Path(last))
	intoFolder := len(folders) > 0 || len(operands) > 2 || strings.HasSuffix(last.String(), "/") || target.Kind == vfs.Folder ||
		!target.Exists() && LooksLikeFolder(c.Path(last))
	for _, from := range operands[:len(operands)-1] {
		to := c.Path(last)
		if intoFolder && !options.Has("T") {
			to = path.Join(to, path.Base(from.String()))
		}
		switch {
		case c.Name != "ln" && options.Has("n") && c.Stat(to).Exists():
		case c.Name == "ln" && options.Has("s", "--symbolic") && !options.Has("r"):
			c.sh.FS.Put(to, vfs.Entry{Kind: vfs.Link, Target: from.String(), By: last.Place()})
		case c.Name == "ln":
			c.sh.FS.Put(to, vfs.Entry{Kind: vfs.Link, Target: c.Path(from), By: last.Place()})
		case c.Name == "mv" && c.Path(from) != to:
			c.sh.Copy(c.sh.FS, c.Path(from), to, last.Place())
			c.sh.Spend(c.sh.FS.Remove(c.Path(from)), last.Place())
		default:
			c.sh.Copy(c.sh.FS, c.Path(from), c.sh.FS.Resolve(to), last.Place())
		}
	}
	return Presumed
}

// Copy copies a file, or all that a folder holds, from any file system to the machine's. The copy of something that
// is not known is a file of unknown content.
func (m *Machine) Copy(fs *vfs.FS, from, to string, by source.Place) {
	e := fs.Stat(from)
	if fs == m.FS {
		e = m.Stat(from)
	}
	if !e.Exists() {
		e = vfs.File(source.Text{})
		e.Partial = true
	}
	if e.Kind != vfs.Folder && m.FS.Stat(to).Kind == vfs.Folder {
		return
	}
	if e.Kind == vfs.Regular && path.Ext(to) == ".ini" {
		m.Log.Writes = append(m.Log.Writes, Write{Path: to, Text: e.Load(), Skipped: m.skipped > 0, Copied: true})
	}
	e.By = by
	entries := map[string]vfs.Entry{}
	inside := fs.Below(from)
	for _, inner := range inside {
		entries[inner] = fs.Lstat(path.Join(fs.Resolve(from), inner))
	}
	if !m.Spend(1+len(inside)*(4+len(to)/16), by) {
		return
	}
	if e.Kind != vfs.Folder || m.FS.Stat(to).Kind != vfs.Folder {
		m.FS.Put(to, e)
	}
	for _, inner := range inside {
		e, name := entries[inner], path.Join(to, inner)
		e.By = by
		if e.Kind != vfs.Folder || m.FS.Stat(name).Kind != vfs.Folder {
			m.FS.Put(name, e)
		}
	}
}

func remove(c *Call) Status {
	_, operands := c.Parse()
	for _, name := range operands {
		if name.Len() > 0 && c.sh.Spend(c.sh.FS.Remove(c.Path(name)), name.Place()) {
			c.sh.FS.Put(c.Path(name), vfs.Entry{Kind: vfs.Removed, By: name.Place()})
		}
	}
	return Presumed
}

func create(c *Call) Status {
	_, operands := c.Parse("m")
	for _, name := range operands {
		switch {
		case c.Stat(c.Path(name)).Exists():
		case c.Name == "mkdir":
			c.sh.FS.Put(c.Path(name), vfs.Entry{Kind: vfs.Folder})
		default:
			c.Append(name, source.Text{})
		}
	}
	return Presumed
}

// find knows -name, -type, -delete and -exec. With any other test it is not followed.
func find(c *Call) Status {
	words := source.Strings(c.Args)
	if len(words) == 0 || !c.Stat(c.Path(c.Args[0])).Exists() {
		return unmodelled(c)
	}
	pattern, kind, end := "*", vfs.Regular, 1
	for ; end+1 < len(words) && (words[end] == "-name" || words[end] == "-type"); end += 2 {
		if words[end] == "-name" {
			pattern = words[end+1]
		} else if words[end+1] != "f" {
			return unmodelled(c)
		}
	}
	action := words[end:]
	if len(action) > 0 && action[0] != "-delete" && (action[0] != "-exec" || len(action) < 3) {
		return unmodelled(c)
	}
	for _, inner := range c.sh.FS.Below(c.Path(c.Args[0])) {
		file := source.StandIn(path.Join(c.Path(c.Args[0]), inner), c.Args[0].Place())
		matches, _ := path.Match(pattern, path.Base(inner)) // a bad pattern matches nothing
		switch {
		case !c.sh.Spend(1, file.Place()), !matches, c.Stat(file.String()).Kind != kind:
		case len(action) == 0:
			c.Print(file.Terminated())
		case action[0] == "-delete":
			remove(&Call{Args: []source.Text{file}, sh: c.sh})
		default:
			command := slices.Clone(c.Args[end+1 : len(words)-1])
			if at := slices.Index(source.Strings(command), "{}"); at >= 0 {
				command[at] = file
			}
			c.sh.program(command)
		}
	}
	return Presumed
}

func printPath(c *Call) Status {
	_, operands := c.Parse()
	var name string
	switch {
	case c.Name == "mktemp":
		c.Print(source.StandIn(fmt.Sprintf("/tmp/tmp.%d\n", c.sh.Steps), c.Word.Place()))
		return Success
	case len(operands) == 0 || !operands[0].Known():
		return unmodelled(c)
	case c.Name == "dirname":
		name = path.Dir(operands[0].String())
	case c.Name == "basename" && len(operands) > 1:
		name = strings.TrimSuffix(path.Base(operands[0].String()), operands[1].String())
	case c.Name == "basename":
		name = path.Base(operands[0].String())
	default:
		name = c.sh.FS.Resolve(c.Path(operands[0]))
	}
	c.Print(source.StandIn(name+"\n", operands[0].Place()))
	return Success
}
