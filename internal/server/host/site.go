package host

import (
	"errors"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/server/process"
	"github.com/apctune/apctune/internal/server/sites"
)

// Site is a virtual host whose PHP a master runs.
type Site struct {
	Name, Pool string
	Hosts      []string // all its names
	Docroot    string   // as PHP sees it; empty if it is not known
	// Source and Logs are paths that our own process can safely read. What it cannot is left out, and is a Problem.
	Source string
	Logs   []sites.Log
}

func (m *Master) addSite(server webServer, found sites.Site, pool *Pool) {
	site := &Site{Name: found.Name, Pool: pool.Name, Hosts: append([]string{found.Name}, found.Aliases...), Docroot: found.Docroot}
	// With nginx in front of Apache, both may name one site. Their logs hold the same requests.
	if slices.ContainsFunc(m.Sites, func(s *Site) bool { return s.Name == site.Name && s.Docroot == site.Docroot }) {
		return
	}
	m.Sites = append(m.Sites, site)
	if site.Docroot != "" {
		inChroot := path.Join(pool.key("chroot"), site.Docroot)
		if _, err := m.Files.Stat(inChroot); err != nil {
			inChroot = site.Docroot
		}
		source, err := readable(m.Files, inChroot, true)
		m.leaveOut("the document root "+site.Docroot, "--docroot", err)
		site.Source = source
	}
	for _, log := range found.Logs {
		if strings.HasPrefix(log.Path, "/dev/") && !strings.HasPrefix(log.Path, "/dev/shm/") || strings.HasPrefix(log.Path, "/proc/") {
			continue // standard output, as in a container
		}
		local, err := readable(server.files, log.Path, false)
		m.leaveOut("the log "+log.Path, "--log", err)
		if err == nil {
			site.Logs = append(site.Logs, sites.Log{Path: local, Format: log.Format})
		}
	}
}

func (m *Master) leaveOut(what, flag string, cause error) {
	if cause == nil {
		return
	}
	problem := cannotRead(what, cause)
	if !errors.Is(cause, os.ErrPermission) {
		problem.Remedy = "name the right one with " + flag
	}
	if !slices.Contains(m.Problems, problem) {
		m.Problems = append(m.Problems, problem)
	}
}

// readable gives the path by which we can read a log or a folder that a server names. A tenant may have put a pipe
// there, or a link to something of root's.
func readable(files process.Files, file string, wantDir bool) (string, error) {
	var info os.FileInfo
	err := files.Do(func(prefix string) (err error) {
		info, err = os.Stat(prefix + file)
		switch {
		case err != nil:
			return err
		case wantDir && !info.IsDir():
			return errors.New("it is not a folder")
		case !wantDir:
			log, err := process.OpenRegular(prefix + file)
			if err != nil {
				return err
			}
			_ = log.Close()
		}
		return refuseForeignLink(prefix+file, info, files.Account.UID)
	})
	if err != nil {
		return "", err
	}
	return files.Local(file), nil
}

// refuseForeignLink allows a tenant's link to the tenant's own files, such as "current" to a release.
func refuseForeignLink(file string, target os.FileInfo, uid int) error {
	_, err := process.ResolveLinks(file, uid)
	link, isForeign := errors.AsType[*process.ForeignLink](err)
	if owner, _ := process.Owner(target); !isForeign || owner != 0 {
		return nil
	}
	resolved, err := filepath.EvalSymlinks(file)
	if err == nil && strings.HasPrefix(resolved, filepath.Dir(link.Path)+"/") {
		return nil
	}
	return link
}
