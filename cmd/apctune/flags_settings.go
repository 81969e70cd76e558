package main

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/internal/advise/forecast"
)

// forecastFlags are the inputs of every command that replays a workload under some settings.
type forecastFlags struct {
	target      *targetFlags
	workload    *workloadFlags
	demo        bool
	ini         []string
	set, try    []string
	deployEvery time.Duration
}

// addReplayFlags adds the target, the workload, --demo and --deploy-every.
func addReplayFlags(cmd *cobra.Command) *forecastFlags {
	f := &forecastFlags{target: addTargetFlags(cmd), workload: addWorkloadFlags(cmd)}
	cmd.Flags().BoolVar(&f.demo, "demo", false, "replay a built-in recording of WordPress sites (with --apc, of DokuWiki sites)")
	cmd.Flags().Var((*longDuration)(&f.deployEvery), "deploy-every", "add a release at this interval, such as 6h or 1d; needs --deploy")
	return f
}

// addForecastFlags also adds --ini and --set.
func addForecastFlags(cmd *cobra.Command) *forecastFlags {
	f := addReplayFlags(cmd)
	cmd.Flags().Var((*repeated)(&f.ini), "ini", "php.ini, or a folder with php.ini and conf.d, as `PATH`; repeats")
	cmd.Flags().Var((*repeated)(&f.set), "set", "give one setting, as `NAME=VALUE`; repeats")
	return f
}

func (f *forecastFlags) addTryFlag(cmd *cobra.Command) {
	cmd.Flags().Var((*repeated)(&f.try), "try", "try several values, as `NAME=A,B,C`; repeated, it tries every combination")
}

func (f *forecastFlags) request() (forecast.Request, error) {
	request := forecast.Request{Inputs: f.workload.inputs(), Demo: f.demo, Ini: f.ini, DeployEvery: f.deployEvery}
	for _, pair := range f.set {
		name, value, found := strings.Cut(pair, "=")
		name = strings.TrimSpace(name)
		if !found || name == "" {
			return request, fmt.Errorf("--set %q: write it as NAME=VALUE", pair)
		}
		request.Set = append(request.Set, forecast.Setting{Name: name, Value: value})
	}
	for _, pair := range f.try {
		name, values, _ := strings.Cut(pair, "=")
		name = strings.TrimSpace(name)
		if name == "" || values == "" {
			return request, fmt.Errorf("--try %q: write it as NAME=A,B,C", pair)
		}
		if slices.ContainsFunc(request.Sweeps, func(s forecast.Sweep) bool { return s.Name == name }) {
			return request, fmt.Errorf("--try %s is given twice: list all its values in one", name)
		}
		request.Sweeps = append(request.Sweeps, forecast.Sweep{Name: name, Values: strings.Split(values, ",")})
	}
	var err error
	request.Inputs.Target, err = f.target.target()
	return request, err
}

func (f *forecastFlags) open(cmd *cobra.Command) (*forecast.Session, error) {
	request, err := f.request()
	if err != nil {
		return nil, err
	}
	return forecast.Open(cmd.Context(), request)
}
