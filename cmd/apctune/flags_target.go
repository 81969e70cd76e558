package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/config/discover"
	"github.com/apctune/apctune/internal/config/project"
)

// targetFlags describe the installation that settings are judged for.
type targetFlags struct {
	given          directives.Target
	php, apc, apcu string
	vars, varFiles []string
	project        project.Project // set by target
}

// addVersionFlags adds only --php, --apc and --apcu.
func addVersionFlags(cmd *cobra.Command) *targetFlags {
	f := &targetFlags{}
	cmd.Flags().StringVar(&f.php, "php", "", "PHP version, as `X.Y` or X.Y.Z")
	cmd.Flags().StringVar(&f.apc, "apc", "", "version of legacy APC, as `X.Y.Z`")
	cmd.Flags().StringVar(&f.apcu, "apcu", "", "APCu version, as `X.Y.Z`")
	return f
}

func addTargetFlags(cmd *cobra.Command) *targetFlags {
	f := addVersionFlags(cmd)
	addChoiceFlag(cmd, &f.given.SAPI, "sapi", "how PHP runs", directives.SAPIs()...)
	addChoiceFlag(cmd, &f.given.Platform, "platform", "the kind of machine", directives.Platforms()...)
	addChoiceFlag(cmd, &f.given.Env, "env", "what the installation is for", directives.Production, directives.Development)
	addChoiceFlag(cmd, &f.given.Deploy, "deploy", "how new code arrives", directives.Symlink, directives.InPlace, directives.Container)
	cmd.Flags().StringVar(&f.given.App, "app", "", "the application's `NAME`, such as wordpress, symfony or nextcloud")
	cmd.Flags().Var((*repeated)(&f.vars), "var", "value for ${NAME} in ini files, as `NAME=VALUE`; repeats")
	cmd.Flags().Var((*repeated)(&f.varFiles), "var-file", "`FILE` of NAME=VALUE lines, such as .env; repeats")
	return f
}

// target holds only what was given, by a flag or else by .apctune.ini.
func (f *targetFlags) target() (directives.Target, error) {
	target, err := f.withVersions(f.given)
	if err != nil {
		return target, err
	}
	target.App = strings.ToLower(target.App)
	target.Vars, err = f.variables()
	if err != nil {
		return target, err
	}
	f.project, err = project.Find(".")
	if err != nil {
		return target, err
	}
	return f.project.Complete(target)
}

// withVersions adds the versions one by one, so that an error names the flag that causes it.
func (f *targetFlags) withVersions(target directives.Target) (directives.Target, error) {
	for _, flag := range []struct {
		name, text string
		version    *directives.Version
	}{{"php", f.php, &target.PHP}, {"apc", f.apc, &target.APC}, {"apcu", f.apcu, &target.APCu}} {
		if flag.text == "" {
			continue
		}
		version, err := directives.ParseVersion(flag.text)
		if err != nil {
			return target, fmt.Errorf("--%s: %w", flag.name, err)
		}
		*flag.version = version
		if err := target.Validate(); err != nil {
			return target, fmt.Errorf("--%s: %w", flag.name, err)
		}
	}
	return target, nil
}

func (f *targetFlags) variables() (map[string]string, error) {
	vars := map[string]string{}
	for _, path := range f.varFiles {
		if err := discover.ReadVariables(path, vars); err != nil {
			return nil, fmt.Errorf("--var-file: %w", err)
		}
	}
	for _, pair := range f.vars {
		name, value, ok := strings.Cut(pair, "=")
		if !ok || name == "" {
			return nil, fmt.Errorf("--var %q: write it as NAME=VALUE", pair)
		}
		vars[name] = value
	}
	return vars, nil
}
