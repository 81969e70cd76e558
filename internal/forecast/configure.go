package forecast

import (
	"errors"

	"github.com/apctune/apctune/directives"
)

var errNoFiles = errors.New("this build cannot read configuration files: use --set")

// configure completes the target.
func (s *Session) configure(given directives.Target) error {
	s.Target = given.Completed()
	if len(s.Ini) > 0 {
		return errNoFiles
	}
	return nil
}

func (s *Session) configurationNotes() []string { return nil }

func (s *Session) settingsIn(string) ([]Setting, error) { return nil, errNoFiles }
