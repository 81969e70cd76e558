package forecast

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/apctune/apctune/internal/config/edit"
)

// Plan stages the recommended changes in the files of Ini, with the values of Set that the advice rests on.
func (t Tuning) Plan() (*edit.Plan, error) {
	s := t.session
	if s.Config == nil {
		return nil, errors.New("--write needs to know which files to change: add --ini")
	}
	if t.Recommended.Refusal != "" {
		return nil, fmt.Errorf("nothing was written: %s", t.Recommended.Refusal)
	}
	if t.LacksFolder() {
		return nil, errors.New("nothing was written: make a folder for the file cache, and name it with --set opcache.file_cache=DIR")
	}
	var settings []edit.Setting
	for _, change := range t.Changes {
		settings = append(settings, edit.Setting{Name: change.Name, Value: change.To})
	}
	for _, given := range slices.Backward(s.Set) {
		taken := slices.ContainsFunc(settings, func(other edit.Setting) bool { return other.Name == given.Name })
		value := s.Current.Values.Text(given.Name)
		if !taken && value != ValuesOf(s.Config).Text(given.Name) {
			settings = append(settings, edit.Setting{Name: given.Name, Value: value})
		}
	}
	return edit.Stage(s.Config, settings)
}

// LacksFolder reports whether the advice names a file cache that does not exist. PHP would not start with it, and
// only the user knows where it should be.
func (t Tuning) LacksFolder() bool {
	for _, change := range t.Changes {
		if change.Name == "opcache.file_cache" {
			info, err := os.Stat(change.To)
			return err != nil || !info.IsDir()
		}
	}
	return false
}
