package host

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/server/process"
)

// PHP-FPM writes these titles over its arguments and its environment, so that neither can be read from /proc. Where
// those were short, the title is cut off.
var (
	masterTitle = regexp.MustCompile(`^php-fpm: master process \((.*?)\)?$`)
	workerTitle = regexp.MustCompile(`^php-fpm: pool (.+)$`)
)

// Texts in every php-fpm executable. The first is the pattern of the master's title, and the version follows the second.
const (
	fpmMarker     = "master process (%s)"
	versionMarker = "X-Powered-By: PHP/"
)

// Master is one running PHP-FPM. All its pools share one OPcache and one APCu.
type Master struct {
	*process.Process
	Files      process.Files
	PHP        directives.Version // zero if the executable could not be read
	Program    string             // empty if we may not look
	ConfigPath string             // php-fpm.conf, as the master sees it
	Prefix     string             // what its relative paths start from, if one of them has shown that

	Pools      []*Pool
	Sites      []*Site
	Neighbours []*Master // the host's other masters
	Problems   []Problem

	poolFiles *directives.Source // nil if php-fpm.conf could not be read
	guessOnce sync.Once
	guessed   *directives.View // the start-up settings in the files of GuessStartup
}

// isMaster leaves out a worker that was just forked, and still has its master's title.
func isMaster(p *process.Process) bool {
	return masterTitle.MatchString(p.Title()) && (p.Parent == nil || p.Parent.Title() != p.Title())
}

// readMaster fails with a Problem if the process is not what its title says, and with another error if it has ended.
func readMaster(p *process.Process) (*Master, error) {
	files, err := p.Files()
	if err != nil {
		return nil, err
	}
	m := &Master{Process: p, Files: files, ConfigPath: masterTitle.FindStringSubmatch(p.Title())[1]}
	if !path.IsAbs(m.ConfigPath) {
		m.ConfigPath = path.Join(p.WorkingDir(), m.ConfigPath)
	}
	err = m.identify()
	if errors.Is(err, fs.ErrPermission) {
		// It may be real, so it is reported. But nothing that it names is read or connected to.
		m.Problems = []Problem{{fmt.Sprintf("cannot look into process %d, which belongs to %s", m.PID, files.Account.Name()), "run apctune as root"}}
		return m, nil
	}
	if err != nil {
		return nil, err
	}
	m.readPools()
	return m, nil
}

// identify checks the executable, since any process can take any title.
func (m *Master) identify() error {
	texts, err := m.ProgramTexts(fpmMarker, versionMarker)
	_, hasMarker := texts[fpmMarker]
	m.PHP = live.Release(texts[versionMarker])
	uid := m.Files.Account.UID
	switch {
	case !m.Alive():
		return os.ErrProcessDone
	case errors.Is(err, fs.ErrPermission) && (uid == 0 || uid == os.Geteuid()):
		return nil // root and we ourselves have no reason to mislead us
	case errors.Is(err, fs.ErrPermission):
		return err
	case !hasMarker || m.PHP.IsZero():
		return Problem{
			fmt.Sprintf("process %d of %s has the title of PHP-FPM, but is another program, so it was left alone", m.PID, m.Files.Account.Name()),
			"find out who started it",
		}
	}
	m.Program, _ = m.Process.Program()
	return nil
}

// Identity is what stays the same when a master reloads. Its process id does not, if it runs as a daemon.
type Identity struct {
	ConfigPath string `json:"config"`
	Program    string `json:"program"`
	UID        int    `json:"uid"`
}

// Identity tells this master from the others on the host.
func (m *Master) Identity() Identity { return Identity{m.ConfigPath, m.Program, m.Files.Account.UID} }

// FindAgain gives the master that has an identity now, or nil. It never gives one in a container.
func FindAgain(identity Identity) *Master {
	host, err := Find(Options{NoSites: true})
	if err != nil {
		return nil
	}
	for _, master := range host.Masters {
		if master.Identity() == identity && !master.Contained() {
			return master
		}
	}
	return nil
}

// IsStarting reports whether a master's program runs without a title of PHP-FPM, as it does for a moment at a reload.
func IsStarting(identity Identity) bool {
	all, _ := process.List(process.DefaultDir)
	return slices.ContainsFunc(all, func(p *process.Process) bool {
		program, _ := p.Program()
		return program == identity.Program && !strings.HasPrefix(p.Title(), "php-fpm: ")
	})
}

// Workers lists the processes of all pools.
func (m *Master) Workers() []*process.Process {
	var workers []*process.Process
	for _, child := range m.Children {
		if workerTitle.MatchString(child.Title()) {
			workers = append(workers, child)
		}
	}
	return workers
}

// Extension gives the path of a shared extension that the master has loaded, such as "opcache", or "".
func (m *Master) Extension(name string) string {
	for _, file := range m.MappedFiles() {
		if strings.HasSuffix(file, "/"+name+".so") {
			return file
		}
	}
	return ""
}
