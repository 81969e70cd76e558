package shell

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/config/source"
)

// wrapping describes a command that runs another.
type wrapping struct {
	withValue string // the short flags that take a value
	operands  int    // the words between its flags and the other command, such as a user's name
}

var wrappers = map[string]wrapping{
	"exec": {"a", 0}, "command": {}, "env": {"uC", 0}, "sudo": {"ugCp", 0}, "doas": {"u", 0}, "nice": {"n", 0}, "nohup": {},
	"gosu": {"", 1}, "su-exec": {"", 1}, "s6-setuidgid": {"", 1}, "setuidgid": {"", 1}, "timeout": {"sk", 1}, "chpst": {"ue", 0},
	"tini": {}, "dumb-init": {}, "with-contenv": {}, "setsid": {}, "busybox": {}, "su": {"sg", 0}, "runuser": {"sgu", 0},
}

func wrapper(c *Call) Status {
	sh, how, args := c.sh, wrappers[c.Name], c.Args
	words := source.Strings(args)
	if c.Name == "command" && (slices.Contains(words, "-v") || slices.Contains(words, "-V")) {
		unmodelled(c)
		return Undecided
	}
	at := slices.Index(words, "-c")
	if (c.Name == "su" || c.Name == "runuser") && at >= 0 && !slices.Contains(words[:at], "--") {
		return sh.program(append([]source.Text{source.StandIn("sh", c.Word.Place())}, args[at:]...))
	}
	status := sh.subshell(func() Status {
		args = sh.skipOptions(args, how.withValue)
		if len(args) == 0 && c.Name == "env" { // it prints the environment
			return unmodelled(c)
		}
		return sh.program(args[min(how.operands, len(args)):])
	}).status
	if c.Name == "exec" && len(args) > 0 {
		sh.flow = leaveScript
	}
	return status
}

// skipOptions steps over flags, and over NAME=value words, which it exports.
func (sh *shell) skipOptions(args []source.Text, withValue string) []source.Text {
	for len(args) > 0 {
		name, value, isAssignment := args[0].Cut("=")
		switch word := args[0].String(); {
		case len(word) == 2 && word[0] == '-' && strings.Contains(withValue, word[1:]) && len(args) > 1:
			args = args[1:]
		case strings.HasPrefix(word, "-"):
		case isAssignment:
			sh.set(name.String(), value)
			sh.export(name.String())
		default:
			return args
		}
		args = args[1:]
	}
	return args
}
