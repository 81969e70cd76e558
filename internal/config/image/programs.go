package image

import (
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/baseimage"
	"github.com/apctune/apctune/internal/config/interpolate"
	"github.com/apctune/apctune/internal/config/shell"
	"github.com/apctune/apctune/internal/config/shell/vfs"
	"github.com/apctune/apctune/internal/config/source"
	"github.com/apctune/apctune/internal/config/templates"
)

// program models the commands that install, configure or start PHP.
func (s *system) program(c *shell.Call) (shell.Status, bool) {
	if !c.Skipped() {
		s.lastCommand = len(s.starts)
	}
	switch c.Name {
	case "docker-php-ext-install", "docker-php-ext-enable", "install-php-extensions":
		s.enableExtensions(c)
	case "pecl", "pie":
		s.notePackages(c, c.Args)
	case "apk", "apt", "apt-get", "aptitude", "apt-install", "yum", "dnf", "microdnf":
		s.installPackages(c)
	case "phpenmod", "phpdismod":
		s.switchModules(c)
	case "gomplate", "gotpl", "dockerize", "envtpl", "j2", "jinja2", "ep":
		render(c)
	case "grep", "egrep":
		s.searched = append(slices.Clip(s.searched), c.Args...)
		return shell.Presumed, false
	case "supervisord":
		s.supervise(c)
	default:
		if s.printVersion(c) {
			break
		}
		if started, ok := startOf(c, s.base.SAPI); ok {
			s.starts = append(s.starts, started)
		}
		return shell.Presumed, false
	}
	return shell.Presumed, true
}

var (
	loaderLine    = source.Pattern(`(?i)^\s*(?:zend_)?extension\s*=\s*["']?(?:\S*/)?(\w+)`)
	extensionName = source.Pattern(`^[a-z][a-z0-9_]*`)
)

// loadedBy gives the extension that a line loads, or "".
func loadedBy(line string) string {
	match := loaderLine().FindStringSubmatch(line)
	if match == nil {
		return ""
	}
	if name := strings.ToLower(match[1]); !strings.HasPrefix(name, "ioncube") {
		return name
	}
	return "ioncube"
}

// enableExtensions writes the line that loads each extension, as the official images' scripts do unless it is loaded.
func (s *system) enableExtensions(c *shell.Call) {
	options, operands := c.Parse("j", "--jobs", "--ini-name")
	s.notePackages(c, operands)
	for _, operand := range operands {
		if !operand.Known() && !c.Skipped() {
			s.openEnded = true
		}
		name := extensionName().FindString(strings.ToLower(path.Base(operand.String())))
		inDoubt := c.InDoubt() || operand.InDoubt()
		// Enabling an OPcache that is built in fails as compiling it does: there is no module.
		needsModule := c.Name == "docker-php-ext-enable" && name == "opcache" && baseimage.HasOPcacheBuiltIn(s.php())
		if (c.Name == "docker-php-ext-install" || needsModule) && name != "" && !c.Skipped() {
			s.noteExtension(name, directives.ExtensionCompiled, operand.Place(), "", inDoubt)
		}
		if name == "" || name == "opcache" && baseimage.HasOPcacheBuiltIn(s.php()) {
			continue
		}
		file := baseimage.LoaderFile(name)
		for _, given := range options["--ini-name"] {
			file = path.Join(path.Dir(file), given.String())
		}
		// The script cannot tell that OPcache is loaded, as PHP knows it by another name: it looks only in its own file.
		old := s.FS.Stat(file)
		if loads(old.Content(), name) && !old.Content().InDoubt() || name != "opcache" && s.scanDirLoads(name) {
			continue
		}
		line := source.Literal(baseimage.Loader(name))
		if operand.InDoubt() {
			line = line.Conditional()
		}
		s.FS.Put(file, vfs.File(source.Join(old.Content().Terminated(), line)))
		if !c.Skipped() {
			s.noteExtension(loadedBy(line.String()), directives.ExtensionLoaded, operand.Place(), file, inDoubt)
		}
	}
}

func loads(text source.Text, extension string) bool {
	return slices.ContainsFunc(strings.Split(text.String(), "\n"), func(line string) bool {
		return strings.Contains(line, "extension") && loadedBy(line) == extension
	})
}

func (s *system) scanDirLoads(extension string) bool {
	return slices.ContainsFunc(s.FS.Glob(baseimage.OfficialINIDir+"/conf.d/*.ini"), func(name string) bool {
		text := s.FS.Stat(name).Content()
		return s.Spend(1+text.Len()/256, s.from) && loads(text, extension) && !text.InDoubt()
	})
}

// notePackages takes clues from names such as apcu-5.1.22 and swoole.
func (s *system) notePackages(c *shell.Call, names []source.Text) {
	for _, name := range source.Strings(names) {
		version, isAPCu := strings.CutPrefix(strings.ToLower(name), "apcu-")
		switch {
		case c.InDoubt():
		case isAPCu && shell.IsKnownPath(version):
			s.clues.Infer("apcu", version, name)
		case strings.Contains(name, "swoole"):
			s.noteWorker("the image has Swoole")
		}
	}
}

// noteWorker records that the image has a server for workers. Only an image without a web SAPI is taken to run it.
func (s *system) noteWorker(evidence string) {
	if s.base.SAPI == "" || s.base.SAPI == directives.CLI {
		s.worker = evidence
	}
}

// render is a program that fills in a template from the environment.
func render(c *shell.Call) {
	options, operands := c.Parse("f", "o", "--file", "--out", "--output-file")
	inputs, outputs := append(options.Values("f", "--file"), operands...), options.Values("o", "--out", "--output-file")
	words := source.Strings(c.Args)
	switch c.Name {
	case "dockerize":
		inputs, outputs = nil, nil
		for i := 1; i < len(words); i++ {
			if input, output, ok := c.Args[i].Cut(":"); ok && strings.HasSuffix(words[i-1], "-template") {
				inputs, outputs = append(inputs, input), append(outputs, output)
			}
		}
	case "ep": // envplate knows only ${NAME}, and changes its files in place unless it is told to print
		for _, file := range operands {
			text := interpolate.Syntax{}.Expand(c.Read(file), c.Env())
			if options.Has("d", "--dry-run") {
				c.Print(text)
			} else {
				c.Write(file, text)
			}
		}
		return
	}
	env := c.Env()
	lookup := func(name string) (source.Text, bool) {
		value, ok := env[name]
		return value.ReadOnly(), ok
	}
	if len(inputs) == 0 {
		inputs = []source.Text{source.Literal("-")}
	}
	for i, input := range inputs {
		text := templates.Render(c.Read(input), lookup)
		if i < len(outputs) {
			c.Write(outputs[i], text)
		} else if i == 0 {
			c.Print(text)
		}
	}
}

var versionCode = source.Pattern(`^echo PHP_MAJOR_VERSION *[.,] *(?:["'](\.?)["'] *[.,] *)?PHP_MINOR_VERSION;?$`)

// printVersion answers the php -r with which scripts ask for the version, if that is known.
func (s *system) printVersion(c *shell.Call) bool {
	if c.Name != "php" || len(c.Args) != 2 || s.php() == "" {
		return false
	}
	match := versionCode().FindStringSubmatch(c.Args[1].String())
	if match != nil {
		c.Print(source.StandIn(strings.Replace(s.php(), ".", match[1], 1), c.Word.Place()))
	}
	return match != nil
}

var supervisorKey = source.Pattern(`(?m)^(command|files)[ \t]*[=:][ \t]*(.*)`)

// supervise notes the PHP programs in supervisord's file, and in those that it includes.
func (s *system) supervise(c *shell.Call) {
	options, _ := c.Parse("c", "--configuration")
	files := slices.Concat(s.FS.Glob("/etc/supervisord.conf"), s.FS.Glob("/etc/supervisor/*.conf"), s.FS.Glob("/etc/supervisor/conf.d/*.conf"))
	for _, given := range options.Values("c", "--configuration") {
		if s.FS.Stat(c.Path(given)).Exists() {
			files = []string{c.Path(given)}
		}
	}
	for i := 0; i < len(files) && i < shell.MaxTurns; i++ {
		text := s.FS.Stat(files[i]).Content()
		for _, match := range supervisorKey().FindAllStringSubmatchIndex(text.String(), shell.MaxTurns) {
			value := text.Slice(match[4], match[5]).TrimSpace()
			if text.String()[match[2]] == 'c' {
				c.Run(interpolate.Fields(value))
				continue
			}
			for _, pattern := range strings.Fields(value.String()) {
				files = append(files, slices.DeleteFunc(s.FS.Glob(pattern), func(name string) bool { return slices.Contains(files, name) })...)
			}
		}
	}
}
