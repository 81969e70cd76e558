package image

import (
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/apctune/apctune/internal/config/baseimage"
	"github.com/apctune/apctune/internal/config/compose"
	"github.com/apctune/apctune/internal/config/dockerfile"
	"github.com/apctune/apctune/internal/config/interpolate"
	"github.com/apctune/apctune/internal/config/shell"
	"github.com/apctune/apctune/internal/config/source"
)

// maxStages is far above any real Dockerfile.
const maxStages = 200

// build is one Dockerfile with one set of arguments.
type build struct {
	file    *source.File
	syntax  interpolate.Syntax
	context *buildContext
	given   map[string]source.Text // the values for ARGs
	global  map[string]source.Text // the ARGs before the first FROM
	stages  []*stage
	// declared holds the variables that were given or are global.
	declared []compose.Variable
}

// stage is what lies between one FROM and the next.
type stage struct {
	*system
	name, image string
	args        map[string]source.Text
	shell       []source.Text
	parent      *stage
	children    []*stage
	copiedFrom  bool
	// ownCommand is set once this stage has a CMD.
	ownCommand bool
}

// newBuild follows a Dockerfile. The folder of its context is "" if that is not known.
func (r *reader) newBuild(file *source.File, text source.Text, context string, args []compose.Variable) *build {
	parsed := dockerfile.Parse(text)
	b := &build{
		file: file, syntax: interpolate.Syntax{Escape: parsed.Escape, Quotes: true}, declared: args,
		context: r.files.contextOf(file, context, parsed), given: map[string]source.Text{}, global: map[string]source.Text{},
	}
	for _, arg := range args {
		b.given[arg.Name.String()] = arg.Value
	}
	hasFrom := slices.ContainsFunc(parsed.Instructions, func(in dockerfile.Instruction) bool { return in.Keyword == "FROM" })
	if !hasFrom && len(parsed.Instructions) > 0 {
		// A piece that is joined to others. If it uses this variable, it is for an image like the official one.
		base := baseimage.Image{Env: map[string]string{"PHP_INI_DIR": baseimage.OfficialINIDir}}
		b.stages = []*stage{{system: newSystem(base, parsed.Instructions[0].Place), args: map[string]source.Text{}}}
	}
	for _, in := range parsed.Instructions {
		switch {
		case in.Keyword == "FROM" && len(b.stages) == maxStages:
			b.last().Log.Problems = append(b.last().Log.Problems, source.Remark{
				Place: in.Place, Message: fmt.Sprintf("the stages from here on were not followed: there are more than %d", maxStages),
			})
			return b
		case in.Keyword == "FROM":
			b.startStage(in)
		case len(b.stages) > 0:
			b.follow(b.last(), in)
		case in.Keyword == "ARG":
			for _, v := range b.arguments(in, b.global) {
				b.global[v.Name.String()], b.declared = v.Value, append(slices.Clip(b.declared), v)
			}
		}
	}
	return b
}

func (b *build) last() *stage { return b.stages[len(b.stages)-1] }

func (b *build) stageNamed(name string) *stage {
	for i, s := range b.stages {
		if name != "" && strings.EqualFold(s.name, name) || name == strconv.Itoa(i) {
			return s
		}
	}
	return nil
}

func (b *build) words(text source.Text, vars map[string]source.Text) (words []source.Text) {
	size := 0
	for _, word := range interpolate.Words(text, b.syntax.Escape) {
		word = b.syntax.Expand(word, vars)
		size += word.Len()
		if size <= shell.MaxText {
			words = append(words, word)
		}
	}
	return words
}

func (b *build) startStage(in dockerfile.Instruction) {
	words := append(source.Strings(b.words(in.Arguments, b.global)), "")
	s := &stage{image: words[0], args: map[string]source.Text{}, parent: b.stageNamed(words[0])}
	if len(words) > 3 {
		s.name = words[2]
	}
	if parent := s.parent; parent != nil {
		s.system, s.image, s.args, s.shell = parent.fork(), parent.image, maps.Clone(parent.args), parent.shell
		parent.children = append(parent.children, s)
	} else {
		s.system = newSystem(baseimage.Lookup(s.image), in.Place)
		s.declared = slices.Clip(b.declared)
	}
	if len(b.stages) > 0 {
		s.Steps = b.last().Steps // the limit is for the whole file
	}
	for _, platform := range in.FlagValues("platform") {
		s.clues.Infer("platform", platformOf(b.syntax.Expand(platform, b.global).String()), "FROM --platform")
	}
	b.stages = append(b.stages, s)
}

// variables gives what an instruction sees. Of an ENV and an ARG with one name the later wins, as in BuildKit.
func (s *stage) variables() map[string]source.Text {
	vars := maps.Clone(s.env)
	maps.Copy(vars, s.args)
	return vars
}

func (b *build) follow(s *stage, in dockerfile.Instruction) {
	if !s.Spend(1+(len(s.args)+len(s.env))/16, in.Place) {
		return
	}
	vars := s.variables()
	switch in.Keyword {
	case "ARG":
		for _, v := range b.arguments(in, vars) {
			s.declare(v, s.args)
		}
	case "ENV":
		for _, v := range b.assignments(in.Arguments, vars) {
			s.declare(v, s.env)
			delete(s.args, v.Name.String())
		}
	case "WORKDIR":
		s.dir = s.absolute(b.syntax.Expand(in.Arguments, vars).String())
	case "USER":
		s.user = b.syntax.Expand(in.Arguments, vars).String()
	case "SHELL":
		s.shell, _ = in.List()
	case "CMD":
		s.command, s.ownCommand = s.commandOf(in), true
	case "ENTRYPOINT":
		s.entrypoint = s.commandOf(in)
		if !s.ownCommand {
			s.command = nil
		}
	case "RUN":
		b.run(s, in, vars)
	case "COPY", "ADD":
		b.copy(s, in, vars)
	}
}

func (s *system) absolute(name string) string {
	if path.IsAbs(name) || strings.HasPrefix(name, "$") || len(s.dir) > 4096 {
		return path.Join("/", name)
	}
	return path.Join(s.dir, name)
}

// arguments reads an ARG. A value that is given beats the default, which beats that of a global ARG.
func (b *build) arguments(in dockerfile.Instruction, vars map[string]source.Text) (variables []compose.Variable) {
	for _, word := range b.words(in.Arguments, vars) {
		name, value, hasValue := word.Cut("=")
		if hasValue {
			variables = append(variables, compose.Variable{Name: name, Value: value})
		} else if global, ok := b.global[name.String()]; ok {
			variables = append(variables, compose.Variable{Name: name, Value: global})
		}
		if given, ok := b.given[name.String()]; ok && (given.Known() || !hasValue) {
			variables = append(variables, compose.Variable{Name: name, Value: given})
		}
	}
	return variables
}

// assignments reads an ENV, also in the old form "ENV NAME value".
func (b *build) assignments(text source.Text, vars map[string]source.Text) (variables []compose.Variable) {
	if name, value := dockerfile.CutWord(text); !strings.Contains(name.String(), "=") {
		return []compose.Variable{{Name: name, Value: b.syntax.Expand(value, vars)}}
	}
	for _, word := range b.words(text, vars) {
		name, value, _ := word.Cut("=")
		variables = append(variables, compose.Variable{Name: name, Value: value})
	}
	return variables
}
