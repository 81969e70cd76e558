package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

// repeated is a flag that may be given several times. pflag's own kind allocates 4 KB for each flag that is declared,
// which shows in the time of a lint run.
type repeated []string

// Type is pflag's name for such a flag, by which cobra offers to complete it again.
func (r *repeated) Type() string   { return "stringArray" }
func (r *repeated) String() string { return strings.Join(*r, ",") }

func (r *repeated) Set(value string) error {
	*r = append(*r, value)
	return nil
}

// overriddenFlags names each value that is lost because a flag which takes one value was given again. The last one wins,
// as scripts that append to a list of default flags expect.
func overriddenFlags(args []string) (warnings []string) {
	if !repeatsAFlag(args) {
		return nil
	}
	cmd, rest, err := rootCommand().Find(args)
	if err != nil {
		return nil
	}
	cmd.InitDefaultHelpFlag()
	earlier := map[string]string{}
	// The real parse, which follows, reports what is wrong with the flags.
	_ = cmd.Flags().ParseAll(rest, func(flag *pflag.Flag, value string) error {
		kind := flag.Value.Type()
		lost, again := earlier[flag.Name]
		if again && lost != value && kind != "stringArray" && !strings.HasSuffix(kind, "Slice") {
			warnings = append(warnings, fmt.Sprintf("--%s takes one value, so %q is used and %q is not", flag.Name, value, lost))
		}
		earlier[flag.Name] = value
		return nil
	})
	return warnings
}

func repeatsAFlag(args []string) bool {
	var seen []string
	for _, arg := range args {
		name, _, _ := strings.Cut(arg, "=")
		if !strings.HasPrefix(name, "-") {
			continue
		}
		if slices.Contains(seen, name) {
			return true
		}
		seen = append(seen, name)
	}
	return false
}
