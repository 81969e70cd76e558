package sites

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

var (
	// In a Caddyfile a brace is punctuation only when it stands alone: "{path}" is a placeholder.
	caddySyntax   = syntax{separators: "\n", quotes: "\"`", comments: true}
	caddyVariable = regexp.MustCompile(`\{\$([^}:]+)(?::([^}]*))?\}`)
	caddyArgument = regexp.MustCompile(`\{args(?:\[|\.)(\d+)\]?\}`)
)

type caddyReader struct {
	reader
	command  Command
	snippets map[string][]directive
}

// Caddy reads the sites of a running Caddy from its Caddyfile or JSON file. Changes made through its API are not seen.
func Caddy(files Files, command Command) Result {
	r := &caddyReader{reader: reader{files: files}, command: command, snippets: map[string][]directive{}}
	config := absolute(command.Dir, cmp.Or(option(command.Args, "--config"), option(command.Args, "-c"), "Caddyfile"))
	r.include(config, false, func(file, text string) {
		if path.Ext(file) == ".json" && option(command.Args, "--adapter") != "caddyfile" {
			r.readJSON(file, text)
			return
		}
		r.readSites(r.expand(r.parse(text), nil, 0))
	})
	return r.Result
}

func (r *caddyReader) parse(text string) []directive {
	text = caddyVariable.ReplaceAllStringFunc(text, func(reference string) string {
		match := caddyVariable.FindStringSubmatch(reference)
		return cmp.Or(r.command.Environment[match[1]], match[2])
	})
	words := caddySyntax.split(text)
	for i, w := range words {
		words[i].separator = w.separator || w.text == "{" || w.text == "}"
	}
	return nest(words)
}

// expand remembers snippets, and puts the snippet or the files in the place of each import.
func (r *caddyReader) expand(block []directive, args []string, depth int) []directive {
	var all []directive
	for _, d := range block {
		d = withArguments(d, args)
		switch {
		case strings.HasPrefix(d.name, "("):
			r.snippets[strings.Trim(d.name, "()")] = d.block
		case d.name == "import" && len(d.args) > 0:
			all = append(all, r.imported(d, depth+1)...)
		default:
			if d.block != nil {
				d.block = append([]directive{}, r.expand(d.block, args, depth)...)
			}
			all = append(all, d)
		}
	}
	return all
}

func (r *caddyReader) imported(d directive, depth int) []directive {
	if snippet, known := r.snippets[d.arg(0)]; known {
		r.count++
		if depth > maxDepth || r.count > maxFiles {
			return nil
		}
		return r.expand(snippet, d.args[1:], depth)
	}
	var all []directive
	r.include(absolute(path.Dir(r.open[len(r.open)-1]), d.arg(0)), false, func(_, text string) {
		all = append(all, r.expand(r.parse(text), d.args[1:], depth)...)
	})
	return all
}

// withArguments fills in the arguments of an import.
func withArguments(d directive, args []string) directive {
	fill := func(text string) string {
		return caddyArgument.ReplaceAllStringFunc(text, func(reference string) string {
			index, _ := strconv.Atoi(caddyArgument.FindStringSubmatch(reference)[1])
			return directive{args: args}.arg(index)
		})
	}
	filled := directive{name: fill(d.name), block: d.block}
	for _, arg := range d.args {
		filled.args = append(filled.args, fill(arg))
	}
	return filled
}

func (r *caddyReader) readSites(top []directive) {
	top = slices.DeleteFunc(top, func(d directive) bool { return d.name == "" }) // the global options
	if len(top) > 0 && top[0].block == nil && !strings.HasSuffix(top[0].name, ",") {
		// A file with one site needs no braces.
		top = []directive{{name: top[0].name, block: top[1:]}}
	}
	for _, site := range top {
		name := strings.TrimSuffix(site.name, ",")
		name = strings.TrimPrefix(strings.TrimPrefix(name, "https://"), "http://")
		var logs []Log
		for _, log := range named(site.block, "log") {
			for _, output := range named(log.block, "output") {
				if output.arg(0) == "file" {
					logs = append(logs, Log{Path: absolute(r.command.Dir, output.arg(1))})
				}
			}
		}
		r.readBlock(site.block, Site{Name: name, Logs: logs})
	}
}

func (r *caddyReader) readBlock(block []directive, site Site) {
	site.Docroot = r.root(block, site.Docroot)
	for _, d := range block {
		transport := named(d.block, "transport")
		switch {
		case d.name == "php_fastcgi":
			r.addProxy(site, d, d.block)
		case d.name == "reverse_proxy" && len(transport) > 0 && transport[0].arg(0) == "fastcgi":
			r.addProxy(site, d, transport[0].block)
		default:
			r.readBlock(d.block, site)
		}
	}
}

func (r *caddyReader) addProxy(site Site, proxy directive, settings []directive) {
	site.Docroot = r.root(settings, site.Docroot)
	addresses := slices.Clone(proxy.args)
	for _, to := range named(proxy.block, "to") {
		addresses = append(addresses, to.args...)
	}
	for _, address := range addresses {
		if isMatcher := strings.IndexAny(address, "*@/") == 0; !isMatcher {
			site.Backends = append(site.Backends, caddyAddress(address))
		}
	}
	r.add(site)
}

func (r *caddyReader) root(block []directive, inherited string) string {
	for _, d := range named(block, "root") {
		inherited = r.folder(d.arg(len(d.args) - 1))
	}
	return inherited
}

// folder gives "" for a path with a placeholder, which only a request can fill.
func (r *caddyReader) folder(root string) string {
	if root == "" || strings.Contains(root, "{") {
		return ""
	}
	return absolute(r.command.Dir, root)
}

func caddyAddress(address string) string {
	if socket, found := strings.CutPrefix(address, "unix/"); found {
		return "unix:" + socket
	}
	return strings.TrimPrefix(address, "tcp/")
}
