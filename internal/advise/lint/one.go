package lint

import "github.com/apctune/apctune/internal/config/discover"

// One is Run for a single installation that a search of the paths has already found, with the config.php files found
// beside it. It leaves the installation as it is.
func One(installation *discover.Installation, defines []discover.File, paths []string, options Options) (*Result, error) {
	config := *installation.Config
	config.Fragment = config.Fragment && !hasWholeScanDir(installation, paths)
	found := &discover.Result{Installations: []*discover.Installation{{Name: installation.Name, Config: &config}}, Defines: defines}
	result := &Result{}
	err := result.check(found, options)
	if err == nil && options.Project.Baseline != "" {
		err = result.applyBaseline(options.Project.Baseline)
	}
	return result, err
}
