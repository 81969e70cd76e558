package main

import "strings"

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
