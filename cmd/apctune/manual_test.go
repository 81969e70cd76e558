package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
	"github.com/spf13/cobra"
	"mvdan.cc/sh/v3/syntax"
)

var commandLine = regexp.MustCompile(`(?m)^(?: *|\$ |.*\| |go run \./cmd/)(apctune [a-z-].*)$`)

func pages(t *testing.T) map[string]string {
	paths, err := filepath.Glob("../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	texts := map[string]string{}
	for _, path := range append(paths, "../../README.md") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts[path] = string(text)
	}
	return texts
}

// codeOf gives a page's fenced and indented lines.
func codeOf(page string) string {
	var code strings.Builder
	fenced := false
	for line := range strings.Lines(page) {
		if strings.HasPrefix(line, "```") {
			fenced = !fenced
		} else if fenced || strings.HasPrefix(line, "    ") {
			code.WriteString(line)
		}
	}
	return code.String()
}

// argumentsOf drops quotes, comments and redirections, and moves absolute paths below the working directory.
func argumentsOf(t *testing.T, line string) (args []string) {
	script, err := syntax.NewParser().Parse(strings.NewReader(line), "")
	if err != nil {
		t.Fatal(err)
	}
	for _, word := range script.Stmts[0].Cmd.(*syntax.CallExpr).Args[1:] {
		args = append(args, strings.TrimPrefix(strings.Trim(line[word.Pos().Offset():word.End().Offset()], `'"`), "/"))
	}
	return args
}

// server is a folder with the files that the examples name.
func server(t *testing.T) string {
	dir := t.TempDir()
	archive, err := txtar.ParseFile("testdata/manual.txtar")
	if err == nil {
		err = txtar.Write(archive, dir)
	}
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

// try runs an example. For one that needs a server or a terminal, which have tests of their own, it checks the flags.
func try(t *testing.T, dir, line string) string {
	args := argumentsOf(t, line)
	cmd, rest, err := rootCommand().Find(args)
	_, outside := cmd.Annotations[hasToTidyUp]
	namesAServer := slices.ContainsFunc(args, func(arg string) bool { return slices.Contains([]string{"--fcgi", "--exec", "--url"}, arg) })
	if outside || namesAServer || cmd.Name() == "check" {
		if err == nil {
			err = cmd.ParseFlags(rest)
		}
		if err == nil {
			err = cmd.ValidateArgs(cmd.Flags().Args())
		}
		if err != nil {
			t.Errorf("%s: %v", line, err)
		}
		return ""
	}
	log, err := os.ReadFile(filepath.Join(dir, "access.log"))
	if err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "apctune", args...)
	command.Dir, command.Stdin = dir, strings.NewReader(string(log))
	output, err := command.CombinedOutput()
	if status := command.ProcessState.ExitCode(); status != 0 && status != exitFailedCheck || len(output) == 0 {
		t.Errorf("%s: %v\n%.600s", line, err, output)
	}
	return string(output)
}

func tryAll(t *testing.T, code string) (tried int) {
	dir := server(t)
	for _, match := range commandLine.FindAllStringSubmatch(code, -1) {
		try(t, dir, match[1])
		tried++
	}
	return tried
}

func TestTheManualsCommandsRun(t *testing.T) {
	tried := 0
	for _, page := range pages(t) {
		tried += tryAll(t, codeOf(page))
	}
	if tried < 40 {
		t.Errorf("found only %d commands", tried)
	}
}

func TestEveryHelpHasAnExampleThatRuns(t *testing.T) {
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		if !cmd.Hidden && (!strings.Contains(cmd.Example, cmd.CommandPath()) || tryAll(t, cmd.Example) == 0) {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		for _, sub := range cmd.Commands() {
			visit(sub)
		}
	}
	visit(rootCommand())
}

func TestTheReadmeShowsRealOutput(t *testing.T) {
	_, shown, _ := strings.Cut(pages(t)["../../README.md"], "```console")
	shown, _, _ = strings.Cut(shown, "```")
	runs := strings.Split(shown, "\n$ ")[1:]
	if len(runs) == 0 {
		t.Fatal("the README shows no output")
	}
	for _, run := range runs {
		line, excerpt, _ := strings.Cut(run, "\n")
		output := try(t, server(t), line)
		for part := range strings.SplitSeq(excerpt, "\n...") {
			if !strings.Contains(output, part) {
				t.Errorf("%s does not print\n%s\nbut\n%s", line, part, output)
			}
		}
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	link := regexp.MustCompile(`\]\(([^)#:]+)[^)]*\)`)
	texts := pages(t)
	var fromReadme []string
	for path, page := range texts {
		for _, match := range link.FindAllStringSubmatch(page, -1) {
			target := filepath.Join(filepath.Dir(path), match[1])
			if _, err := os.Stat(target); err != nil && !strings.HasPrefix(match[1], "http") {
				t.Errorf("%s: %v", path, err)
			}
			if filepath.Base(path) == "README.md" {
				fromReadme = append(fromReadme, filepath.Base(target))
			}
		}
	}
	for path := range texts {
		if name := filepath.Base(path); name != "README.md" && !slices.Contains(fromReadme, name) {
			t.Errorf("the README does not link to %s", name)
		}
	}
}
