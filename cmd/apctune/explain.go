package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/lint"
	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/show"
	"github.com/apctune/apctune/rules"
)

func init() { commands = append(commands, explainCommand) }

func explainCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "explain NAME",
		Short: "Explain a rule or a directive",
		Example: `  apctune explain unit-ignored
  apctune explain opcache.interned_strings_buffer`,
		Args:              oneArg,
		ValidArgsFunction: completeExplain,
	}
	format := addFormatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		name := strings.ToLower(strings.Trim(args[0], "[]"))
		if rule, err := rules.Named(name); err == nil {
			return present(cmd, *format, rule, page.ExplainRule)
		}
		if remark := lint.RemarkNamed(name); remark != nil {
			return present(cmd, *format, remark, page.ExplainRule)
		}
		if directive := show.DirectiveNamed(name); directive != nil {
			return present(cmd, *format, directive, page.ExplainDirective)
		}
		return unknownTopic(name)
	}
	return cmd
}

func unknownTopic(name string) error {
	meant := directives.Suggest(name, directives.Target{})
	for _, rule := range rules.All() {
		if meant == "" && strings.Contains(rule.Name, name) {
			meant = rule.Name
		}
	}
	if meant != "" {
		return fmt.Errorf("there is no rule or directive %q: did you mean %s?", name, meant)
	}
	return fmt.Errorf("there is no rule or directive %q: apctune rules and apctune directives list them", name)
}

func completeExplain(_ *cobra.Command, args []string, _ string) (names []string, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		for _, rule := range rules.All() {
			names = append(names, rule.Name)
		}
		for _, d := range directives.All() {
			names = append(names, d.Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names), cobra.ShellCompDirectiveNoFileComp
}
