package sites

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"regexp"
	"slices"
	"strings"
)

var (
	apacheSyntax   = syntax{quotes: `"'`}
	apacheVariable = regexp.MustCompile(`\$\{[^}]+\}`)
	continuedLine  = strings.NewReplacer("\\\r\n", "", "\\\n", "")
)

type apacheReader struct {
	reader
	serverRoot string
	variables  map[string]string
	defined    map[string]bool // for <IfDefine>
	modules    map[string]bool // by short name, such as "proxy_fcgi"
	formats    map[string]string
	workers    map[string]string // the socket that <Proxy "unix:...|fcgi://NAME"> gives to a name
}

// Apache reads the sites of a running Apache. Root and config are its built-in HTTPD_ROOT and SERVER_CONFIG_FILE.
func Apache(files Files, command Command, root, config string) Result {
	r := &apacheReader{
		reader: reader{files: files}, serverRoot: absolute(command.Dir, cmp.Or(option(command.Args, "-d"), root)),
		variables: map[string]string{}, defined: map[string]bool{}, modules: map[string]bool{},
		formats: map[string]string{}, workers: map[string]string{},
	}
	maps.Copy(r.variables, command.Environment)
	for _, name := range options(command.Args, "-D") {
		r.defined[name] = true
	}
	main := r.parse(strings.Join(options(command.Args, "-C"), "\n"))
	main = append(main, r.load(cmp.Or(option(command.Args, "-f"), config), false)...)
	main = append(main, r.parse(strings.Join(options(command.Args, "-c"), "\n"))...)

	hosts := named(main, "<virtualhost")
	for _, host := range hosts {
		r.add(r.site(host, main))
	}
	if len(hosts) == 0 {
		r.add(r.site(directive{args: []string{lastValue(main, "listen", "80")}}, main))
	}
	return r.Result
}

func (r *apacheReader) load(pattern string, optional bool) []directive {
	pattern = absolute(r.serverRoot, pattern)
	if inside, _ := r.files.Glob(pattern + "/*"); len(inside) > 0 {
		pattern += "/*" // Apache includes a whole folder
	}
	var all []directive
	r.include(pattern, optional, func(_, text string) { all = append(all, r.parse(text)...) })
	return all
}

func (r *apacheReader) parse(text string) []directive {
	lines := strings.Split(continuedLine.Replace(text), "\n")
	return r.section(&lines, true, 0)
}

// section takes lines up to the end of the open section. It obeys Define, Include and the conditions as it goes, as
// Apache does. An inactive section is only skipped.
func (r *apacheReader) section(lines *[]string, active bool, depth int) []directive {
	var block []directive
	for len(*lines) > 0 {
		d, isStatement := r.statement((*lines)[0])
		*lines = (*lines)[1:]
		switch {
		case !isStatement:
		case strings.HasPrefix(d.name, "</"):
			if depth > 0 {
				return block
			}
		case strings.HasPrefix(d.name, "<") && depth < maxDepth:
			holds, isCondition := r.condition(d)
			d.block = r.section(lines, active && holds, depth+1)
			if isCondition {
				block = append(block, d.block...)
			} else if active {
				block = append(block, d)
			}
		case active:
			block = append(block, r.obey(d)...)
		}
	}
	return block
}

func (r *apacheReader) statement(line string) (directive, bool) {
	line = strings.TrimSpace(line)
	if strings.HasPrefix(line, "#") {
		return directive{}, false
	}
	if strings.HasPrefix(line, "<") {
		line = strings.TrimSuffix(line, ">")
	}
	line = apacheVariable.ReplaceAllStringFunc(line, func(reference string) string {
		if value, known := r.variables[reference[2:len(reference)-1]]; known && len(value) <= maxValueBytes {
			return value
		}
		return reference
	})
	words := apacheSyntax.split(line)
	if len(words) == 0 {
		return directive{}, false
	}
	d := directive{name: strings.ToLower(words[0].text)}
	for _, w := range words[1:] {
		d.args = append(d.args, w.text)
	}
	return d, true
}

// builtInModules are often compiled in, so that no LoadModule line names them.
var builtInModules = []string{"core", "so", "http", "log_config", "logio", "version", "unixd", "watchdog"}

// condition judges a section that Apache decides on as it starts. Every other section holds.
func (r *apacheReader) condition(d directive) (holds, isCondition bool) {
	subject, negated := strings.CutPrefix(d.arg(0), "!")
	switch d.name {
	case "<ifdefine":
		return r.defined[subject] != negated, true
	case "<ifmodule":
		name := moduleName(subject)
		allBuiltIn := len(r.modules) == 0 && !strings.HasPrefix(name, "php")
		return (r.modules[name] || allBuiltIn || slices.Contains(builtInModules, name)) != negated, true
	case "<iffile":
		_, err := r.files.ReadFile(absolute(r.serverRoot, subject))
		return errors.Is(err, fs.ErrNotExist) == negated, true
	case "<ifversion", "<ifdirective", "<ifsection":
		// These tests tell Apache 2.2 from 2.4, and only 2.4 can pass requests to PHP-FPM.
		return !negated && !strings.HasPrefix(subject, "<"), true
	case "<macro":
		r.fail(r.currentFile(), errors.New("the sites that mod_macro makes are not followed"))
		return false, true
	}
	return true, false
}

func (r *apacheReader) currentFile() string {
	if len(r.open) == 0 {
		return "the command line"
	}
	return r.open[len(r.open)-1]
}

// moduleName turns "mod_ssl.c" and "ssl_module" into "ssl".
func moduleName(name string) string {
	return strings.TrimSuffix(strings.TrimSuffix(strings.TrimPrefix(name, "mod_"), ".c"), "_module")
}

// obey gives what stands in the place of a statement.
func (r *apacheReader) obey(d directive) []directive {
	switch d.name {
	case "include", "includeoptional":
		return r.load(d.arg(0), d.name == "includeoptional")
	case "serverroot":
		r.serverRoot = d.arg(0)
	case "loadmodule":
		r.modules[moduleName(d.arg(0))] = true
	case "define":
		r.defined[d.arg(0)] = true
		if len(d.args) > 1 {
			r.variables[d.arg(0)] = d.arg(1)
		}
	case "undefine":
		delete(r.defined, d.arg(0))
		delete(r.variables, d.arg(0))
	case "logformat":
		r.formats[d.arg(1)] = d.arg(0)
	}
	return []directive{d}
}
