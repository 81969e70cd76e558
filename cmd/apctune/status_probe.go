package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/words"
)

// printProbe makes a probe with a secret of its own. The probe holds only the secret's hash.
func (s *statusRun) printProbe() error {
	secret, file := rand.Text(), s.server.secretFile
	usage := secretVariable + "=" + secret + " apctune status --url URL"
	if file != "" {
		if err := saveSecret(file, secret); err != nil {
			return fmt.Errorf("--secret-file: %w", err)
		}
		usage = "apctune status --url URL --secret-file " + words.Safe(file)
	}
	fmt.Fprint(s.cmd.OutOrStdout(), live.ProbeFor(secret))
	s.cmd.PrintErrf("Save this as a .php file on the server, and read it in one of these ways:\n  %s\n  apctune status --fcgi ADDRESS --probe PATH\n", usage)
	return nil
}

// saveSecret never replaces a file, since a probe that is in use may depend on it.
func saveSecret(path, secret string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists: name a new file for the new probe's secret", path)
	}
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(file, secret)
	return errors.Join(err, file.Close())
}
