package host

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/server/process"
)

// probeFolders lists the folders that the pool's limits leave for the probe, where its user may look anyway.
func (m *Master) probeFolders(pool *Pool) []string {
	var folders []string
	for _, name := range []string{"opcache.restrict_api", "open_basedir"} {
		for folder := range strings.SplitSeq(m.guessedSetting(pool, name), ":") {
			if path.IsAbs(folder) && m.mayHoldProbe(path.Join(pool.key("chroot"), folder)) {
				folders = append(folders, folder)
			}
		}
	}
	return folders
}

// mayHoldProbe keeps root from writing where a tenant's pool file or link sends it.
func (m *Master) mayHoldProbe(folder string) bool {
	return m.Files.Do(func(prefix string) error {
		if _, err := process.ResolveLinks(prefix+folder, os.Geteuid()); err != nil {
			return err
		}
		info, err := os.Stat(prefix + folder)
		if err != nil {
			return err
		}
		owner, _ := process.Owner(info)
		if uid := m.Files.Account.UID; uid != 0 && owner != uid {
			return os.ErrPermission
		}
		return nil
	}) == nil
}

// guessedSetting gives a pool's value of a PHP setting, as far as the files show it before any pool has answered.
func (m *Master) guessedSetting(pool *Pool, name string) string {
	if line := m.guessedLine(pool, name); line != nil {
		return line.Raw
	}
	return ""
}

func (m *Master) guessedLine(pool *Pool, name string) *directives.Assignment {
	m.guessOnce.Do(func() {
		config, _ := m.Load(m.GuessStartup(), directives.Target{PHP: m.PHP})
		m.guessed = config.Global
	})
	return cmp.Or(pool.setting(name), m.guessed.Winner(name))
}

// runsOwnCode reports whether the pool would run a file of the application along with the probe. The probe's .user.ini
// turns such files off, unless they are locked or PHP reads no .user.ini.
func (m *Master) runsOwnCode(pool *Pool) bool {
	userINI := m.guessedLine(pool, "user_ini.filename")
	noUserINI := userINI != nil && userINI.Raw != ".user.ini"
	for _, name := range []string{"auto_prepend_file", "auto_append_file"} {
		line := m.guessedLine(pool, name)
		if line != nil && (line.Raw != "" || line.Unknown) && (line.Admin() || noUserINI) {
			return true
		}
	}
	return false
}

// poolsToAsk puts first the pools that are likely to give a whole reading.
func (m *Master) poolsToAsk() ([]*Pool, error) {
	pools := slices.DeleteFunc(slices.Clone(m.Pools), func(p *Pool) bool { return p.Socket.IsZero() })
	if len(pools) == 0 {
		if len(m.Problems) > 0 && len(m.Pools) == 0 {
			return nil, m.Problems[0]
		}
		return nil, Problem{
			fmt.Sprintf("process %d listens on no address that %s names now", m.PID, m.ConfigPath),
			"if that file was changed, reload PHP-FPM; or name the address with --pid and --fcgi",
		}
	}
	first := pools[0]
	pools = slices.DeleteFunc(pools, m.runsOwnCode)
	if len(pools) == 0 {
		return nil, Problem{
			"every pool would run its auto_prepend_file or auto_append_file with the probe, and check never runs an application's code",
			fmt.Sprintf("to allow that, add --pid %d --fcgi %s", m.PID, first.Socket),
		}
	}
	slices.SortStableFunc(pools, func(a, b *Pool) int { return cmp.Compare(a.obstacles(), b.obstacles()) })
	return pools, nil
}

// obstacles counts what may keep the probe from a whole reading.
func (p *Pool) obstacles() int {
	count := 0
	for _, name := range []string{"open_basedir", "disable_functions", "opcache.restrict_api", "opcache.enable", "apc.enabled"} {
		if p.setting(name) != nil {
			count++
		}
	}
	if p.key("chroot") != "" {
		count++
	}
	return count
}
