package image

import (
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/baseimage"
	"github.com/apctune/apctune/internal/config/shell"
	"github.com/apctune/apctune/internal/config/source"
)

// start is a command that starts PHP, or a server that has PHP in it.
type start struct {
	sapi     directives.SAPI
	php      string
	evidence string
	// line holds the arguments.
	line string
	// defines holds each "name=value" of -d.
	defines []source.Text
	// mainFile is what -c names.
	mainFile         string
	env              map[string]source.Text
	inDoubt, skipped bool
	// builtInServer is set for php -S, which is for development. Unlike the command line, it uses the caches.
	builtInServer bool
}

var (
	phpProgram    = source.Pattern(`^(?:docker-php-entrypoint|(ls)?php(?:[\d.]*|\$\w+)(?:-(fpm|cgi|cli))?(?:[\d.-]*|\$\w+)|\$\w*PHP\w*)$`)
	workerCommand = source.Pattern(`octane:|queue:work|horizon|reverb:start|messenger:consume|swoole|roadrunner|hyperf\.php|workerman`)
)

// startOf reads a command. ownSAPI is that of the base image, whose entrypoint passes options on to its server.
func startOf(c *shell.Call, ownSAPI directives.SAPI) (start, bool) {
	line := strings.Join(source.Strings(c.Args[:min(len(c.Args), shell.MaxTurns)]), " ")
	s := start{evidence: "the command " + c.Name, line: line, inDoubt: c.InDoubt(), skipped: c.Skipped()}
	switch match := phpProgram().FindStringSubmatch(c.Name); {
	case c.Name == "frankenphp" && !strings.HasPrefix(line, "php-cli"):
		s.sapi = directives.FrankenPHP
	case c.Name == "rr" && strings.Contains(line, "serve"):
		s.sapi = directives.Worker
	case c.Name == "lswsctrl", c.Name == "openlitespeed":
		s.sapi = directives.LiteSpeed
	case c.Name == "apache2-foreground" && ownSAPI == directives.Apache:
		s.sapi = directives.Apache
	case match == nil, c.Name == "docker-php-entrypoint" && !strings.HasPrefix(line, "-"):
		return s, false
	case match[1] != "":
		s.sapi = directives.LiteSpeed
	case match[2] == "fpm", c.Name == "docker-php-entrypoint" && ownSAPI == directives.FPM, strings.Contains(c.Name, "FPM"):
		s.sapi = directives.FPM
	case match[2] == "cgi":
		s.sapi = directives.FastCGI
	case strings.Contains(line, "octane:") && strings.Contains(line, "frankenphp"):
		s.sapi = directives.FrankenPHP
	case workerCommand().MatchString(line):
		s.sapi = directives.Worker
	default:
		s.sapi, s.builtInServer = directives.CLI, strings.Contains(" "+line, " -S") || strings.Contains(line, "artisan serve")
	}
	s.php, s.env = source.VariantOf(c.Name).PHP, c.Env()
	s.readOptions(c)
	return s, true
}

// readOptions stops at the script's name, as what follows that is the script's own.
func (s *start) readOptions(c *shell.Call) {
	for args := c.Args; len(args) > 0 && (args[0].HasPrefix("-") || !args[0].Known()) && args[0].String() != "--"; args = args[1:] {
		flag, value, _ := args[0].Cut("=")
		if !args[0].HasPrefix("--") && args[0].Len() >= 2 {
			flag, value = args[0].Slice(0, 2), args[0].From(2)
		}
		takesValue := slices.Contains(strings.Fields("-d --define -c --php-ini -y --fpm-config -p --prefix -g --pid -S -t -b -z -r"), flag.String()) &&
			(flag.String() != "-t" || s.sapi != directives.FPM)
		if takesValue && value.Len() == 0 && len(args) > 1 {
			args = args[1:]
			value = args[0]
		}
		switch flag.String() {
		case "-d", "--define":
			s.defines = append(s.defines, asINI(value))
		case "-c", "--php-ini":
			s.mainFile = c.Path(value)
		}
	}
}

var plainStart = source.Pattern(`^($|[A-Za-z0-9"'])`)

// asINI spells the argument of -d as PHP hands it to its ini parser.
func asINI(define source.Text) source.Text {
	name, value, hasValue := define.Cut("=")
	switch {
	case !hasValue:
		return source.Join(name, source.StandIn("=1", name.Place()))
	case value.Known() && !plainStart().MatchString(value.String()):
		return source.Join(name, source.Literal(`="`), value, source.Literal(`"`))
	}
	return define
}

func (s *start) clues() (clues source.Clues) {
	clues.Infer("php", s.php, s.evidence)
	if s.builtInServer {
		clues.Guess("env", string(directives.Development), "PHP's built-in server")
	} else {
		clues.Infer("sapi", string(s.sapi), s.evidence)
	}
	return clues
}

func (s *start) part() source.Part {
	part := source.NewPart(directives.LayerDefine, source.JoinWith(s.defines, "\n").Terminated())
	part.Conditional, part.Source.Conditional = s.inDoubt, s.inDoubt
	return part
}

// CommandLine reads a line of shell, such as the command of a supervisor program or a systemd unit. It gives each
// "name=value" that the line passes to PHP with -d, and what the line says about the target.
func CommandLine(command source.Text) (defines []source.Text, clues source.Clues) {
	s := newSystem(baseimage.Image{}, command.Place())
	s.Run(command, shell.AnyShell, shell.Process{Dir: "/"})
	if main := s.mainStart(0); main != nil {
		clues = main.clues()
	}
	for _, started := range s.starts {
		defines, clues = append(defines, started.defines...), slices.Concat(clues, started.clues())
	}
	return defines, clues
}

// Variables gives the ini lines that a base image makes of its environment, and what its name says about the target.
// There are no parts if the image documents no such variables, or none of them is set.
func Variables(name string, env map[string]source.Text) (parts []source.Part, clues source.Clues) {
	base := baseimage.Lookup(name)
	if base.Variables != nil {
		if lines, used := base.Variables.Render(env); len(used) > 0 {
			parts, _ = split(source.Part{Source: directives.Source{Layer: directives.LayerScanDir, Installed: base.Variables.File}, Text: lines}, name)
		}
	}
	return parts, base.Clues("the image " + name)
}
