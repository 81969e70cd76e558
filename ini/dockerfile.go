package ini

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Image is a stage of a Dockerfile that no other stage builds on or copies from.
type Image struct {
	Stage string // its name, if it has one
	From  string // the outside image that it starts from
	Env   map[string]string
	// Files are in the order of writing. A path occurs again where text is appended to a copied file.
	Files []ImageFile
	// Packages lists what pecl and the extension installers are asked for, such as "apcu-5.1.22".
	Packages []string
	// Overrun names the limit that kept part of the build from being followed, if one did.
	Overrun string
}

// ImageFile is something that the build puts at a path.
type ImageFile struct {
	Path string
	// CopiedFrom is the source of a COPY, relative to the build's context. If it is "", File is set.
	CopiedFrom string
	// File has the Dockerfile as its source, and the lines written to Path as its nodes.
	File *File
}

type stage struct {
	Image
	args   map[string]string
	writes []write
	used   bool
}

type write struct {
	path, copiedFrom string
	text             excerpt
	conditional      bool
}

// maxWrites bounds the files of one stage, which each later stage copies.
const maxWrites = 200

type build struct {
	options Options
	global  stage // holds the ARGs before the first FROM
	stages  []*stage
	budget  int
	overrun string
}

// ParseDockerfile follows a build far enough to tell which ini and pool files it leaves in each image. It knows
// echo, printf, cat, tee, here-documents, COPY, ENV, ARG and the official images' extension scripts.
//
// Deprecated: It does not follow sed, cp, rm, COPY --from or scripts, so its result can differ from the real image.
// It is kept for existing callers. "apctune show --format json" gives the settings of an image.
func ParseDockerfile(source string, options Options) []Image {
	b := build{options: options, global: stage{args: map[string]string{}}, budget: expansionBudget}
	for at := len(source) - len(strings.TrimPrefix(source, byteOrderMark)); at < len(source); {
		var line excerpt
		var documents []excerpt
		line, documents, at = readInstruction(source, at)
		b.follow(line, documents)
	}
	var images []Image
	starts := lineStarts(source)
	for i, s := range b.stages {
		if s.used && i < len(b.stages)-1 {
			continue
		}
		for j, w := range s.writes {
			file, image := ImageFile{Path: w.path, CopiedFrom: w.copiedFrom}, len(images)
			if w.copiedFrom == "" {
				file.File = w.parse(source, options)
				file.File.lineStarts = starts
				file.File.reparse = func(source string) *File {
					if again := ParseDockerfile(source, options); image < len(again) && j < len(again[image].Files) {
						return again[image].Files[j].File
					}
					return nil
				}
			}
			s.Files = append(s.Files, file)
		}
		s.Overrun = cmp.Or(s.Overrun, b.overrun)
		images = append(images, s.Image)
	}
	return images
}

func (w write) parse(source string, options Options) *File {
	f, dialect := &File{Source: source, Dialect: Dockerfile, Options: options}, PHP
	if strings.HasSuffix(w.path, ".conf") {
		dialect = Pool
	}
	f.Nodes, f.Faults = w.text.parse(dialect, options)
	f.Faults = slices.DeleteFunc(f.Faults, func(fault Fault) bool { return fault.Placeholder })
	for i := range f.Nodes {
		f.Nodes[i].Conditional = w.conditional
	}
	return f
}

// readInstruction joins continued lines, and reads the here-documents that follow, each with its closing line.
func readInstruction(source string, at int) (line excerpt, documents []excerpt, next int) {
	for continued := true; continued && at < len(source); {
		span := Span{at, lineEnd(source, at)}
		at = afterNewline(source, span.End)
		content := trimmed(source, span)
		if content.Start == content.End || source[content.Start] == '#' {
			continue
		}
		continued = source[content.End-1] == '\\'
		if continued {
			span.End = content.End - 1
		}
		line.add(source[span.Start:span.End], span.Start)
	}
	for _, rest := range strings.Split(line.String(), "<<")[1:] {
		rest = strings.TrimLeft(rest, `-"'`)
		closer := rest[:len(rest)-len(strings.TrimLeftFunc(rest, func(r rune) bool { return r < 0x80 && isWordByte(byte(r)) }))]
		if !isIdentifier(closer) {
			continue
		}
		var document excerpt
		for closed := false; !closed && at < len(source); at = afterNewline(source, lineEnd(source, at)) {
			end := lineEnd(source, at)
			document.add(source[at:end], at)
			document.add("\n", min(end, len(source)-1))
			closed = strings.TrimSpace(source[at:end]) == closer
		}
		documents = append(documents, document)
	}
	return line, documents, at
}

// cutWord splits off the first blank-separated word.
func cutWord(e excerpt) (word string, rest excerpt) {
	text := e.String()
	start := afterBlanks(text, 0)
	end := start + strings.IndexAny(text[start:]+" ", " \t")
	return text[start:end], e.slice(afterBlanks(text, end), len(text))
}

func (b *build) follow(line excerpt, documents []excerpt) {
	instruction, rest := cutWord(line)
	s := &b.global
	if len(b.stages) > 0 {
		s = b.stages[len(b.stages)-1]
	}
	fromStage := false
	for flags := 0; flags < maxNesting && rest.hasPrefix("--"); flags++ {
		var flag string
		flag, rest = cutWord(rest)
		if name, ok := strings.CutPrefix(flag, "--from="); ok {
			fromStage = true
			if other := b.stageNamed(name); other != nil {
				other.used = true
			}
		}
	}
	sh := (&shell{build: b, stage: s})
	switch strings.ToUpper(instruction) {
	case "FROM":
		sh.stage = &b.global
		b.startStage(sh.words(rest))
	case "ARG":
		sh.declare(rest, s.args, b.global.args)
	case "ENV":
		if s != &b.global {
			sh.declare(rest, s.Env, nil)
		}
	case "COPY", "ADD":
		if !fromStage {
			sh.copy(rest, documents)
		}
	case "RUN":
		sh.runInstruction(rest, documents)
	}
}

func (b *build) stageNamed(name string) *stage {
	for i, s := range b.stages {
		if strings.EqualFold(s.Stage, name) || name == strconv.Itoa(i) {
			return s
		}
	}
	return nil
}

func (b *build) startStage(words []excerpt) {
	if len(words) == 0 {
		return
	}
	if len(b.stages) >= maxWrites {
		b.overrun = fmt.Sprintf("more than %d stages", maxWrites)
		return
	}
	s := &stage{args: map[string]string{}}
	s.From, s.Env = words[0].String(), map[string]string{"PHP_INI_DIR": "/usr/local/etc/php"}
	if base := b.stageNamed(s.From); base != nil {
		base.used = true
		s.From, s.Env, s.Packages = base.From, maps.Clone(base.Env), slices.Clip(base.Packages)
		s.args, s.writes, s.Overrun = maps.Clone(base.args), slices.Clone(base.writes), base.Overrun
	}
	if len(words) == 3 {
		s.Stage = words[2].String()
	}
	b.stages = append(b.stages, s)
}

// put records a write. Unless it appends, it replaces what was at the path.
func (s *stage) put(w write, appends bool) {
	if w.copiedFrom == "" && !strings.HasSuffix(w.path, ".ini") && (!strings.HasSuffix(w.path, ".conf") || !strings.Contains(w.path, "fpm")) {
		return
	}
	isFile := path.Ext(w.path) == ".ini" || path.Ext(w.path) == ".conf"
	if isFile && !appends && !w.conditional {
		s.writes = slices.DeleteFunc(s.writes, func(old write) bool { return old.path == w.path })
	}
	for i, old := range slices.Backward(s.writes) {
		if old.path == w.path && old.copiedFrom == "" && w.copiedFrom == "" && old.conditional == w.conditional {
			s.writes[i].text = old.text.slice(0, len(old.text.bytes)) // an earlier stage may share it
			s.writes[i].text.append(w.text)
			return
		}
	}
	if len(s.writes) < maxWrites {
		s.writes = append(s.writes, w)
	} else {
		s.Overrun = fmt.Sprintf("more than %d copied or written files in one stage", maxWrites)
	}
}
