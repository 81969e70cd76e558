package rules_test

import (
	"fmt"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/ini"
	"github.com/apctune/apctune/rules"
)

func ExampleCheck() {
	target := directives.Target{PHP: directives.MustParseVersion("8.4")}
	file := ini.Parse("opcache.memory_consumption=1G\n", ini.PHP, target.Syntax())
	config := directives.Resolve(directives.Input{
		Target:  target,
		Sources: []*directives.Source{{Path: "php.ini", Layer: directives.LayerMainFile, File: file}},
	})

	findings, _ := rules.Check(rules.Input{Config: config})
	for _, f := range findings {
		fmt.Printf("%s:%d: %s: %s [%s]\n", f.File, f.Line, f.Severity, f.Message, f.Rule)
		fmt.Println("fix:", f.Fix.Value)
	}
	// Output:
	// php.ini:1: error: "1G" is read as 1 MB and rejected, so the value stays at 128 MB [unit-ignored]
	// fix: 1024
}

func ExampleNamed() {
	rule, err := rules.Named("jit-blocked")
	if err != nil {
		panic(err)
	}
	fmt.Printf("%s (%s)\n", rule.Title, rule.Severity)
	// Output: Another extension keeps the JIT off (warning)
}
