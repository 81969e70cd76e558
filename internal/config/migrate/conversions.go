package migrate

import (
	"fmt"
	"path"
	"strconv"
	"strings"

	"github.com/apctune/apctune/directives"
)

const (
	megabyte        = 1 << 20
	smallestCacheMB = 32

	// A key table that is full stops all caching, so a mere hint is never taken below OPcache's own default.
	fewestKeys = 10_000
	mostKeys   = 1_000_000

	noEviction = "OPcache never evicts single scripts: it keeps them until it restarts."
)

// The other accelerators parse switches and numbers as these directives of APC do.
const (
	switchStandIn = "apc.enabled"
	numberStandIn = "apc.max_file_size"
)

// read takes a value as the old accelerator did.
func (m *migration) read(old Old, standIn string) directives.Reading {
	directive, ok := directives.Lookup(old.Name, m.apc)
	if !ok {
		directive, _ = directives.Lookup(standIn, OldTarget(directives.Target{}))
	}
	return directive.Read(old.Value, m.apc)
}

func (m *migration) isOn(old Old) bool    { return m.read(old, switchStandIn).Int != 0 }
func (m *migration) number(old Old) int64 { return m.read(old, numberStandIn).Int }

func (m *migration) setNumber(old Old, name string, n int64, comment string) {
	if reading := m.read(old, numberStandIn); reading.Flaw != "" && !reading.Harmless {
		comment = strings.TrimSpace(fmt.Sprintf("%s Check the old value, which was read as %d.", comment, reading.Int))
	}
	value := strconv.FormatInt(n, 10)
	if name == "apc.shm_size" {
		value += "M"
	}
	m.set(old, name, value, comment)
}

func (m *migration) setSwitch(old Old, name string, on bool, comment string) {
	value := "0"
	if on {
		value = "1"
	}
	m.set(old, name, value, comment)
}

func wholeMB(bytes int64) int64 {
	return bytes/megabyte + min(max(bytes%megabyte, 0), 1)
}

func dropped(reason string) conversion {
	return func(m *migration, old Old) { m.drop(old, reason) }
}

func switchTo(names ...string) conversion {
	return func(m *migration, old Old) {
		for _, name := range names {
			m.setSwitch(old, name, m.isOn(old), "")
		}
	}
}

func numberTo(name, comment string) conversion {
	return func(m *migration, old Old) {
		if n := m.number(old); n >= 0 {
			m.setNumber(old, name, n, comment)
		} else {
			m.drop(old, "A negative number makes no sense for "+name+".")
		}
	}
}

func textTo(name, comment string) conversion {
	return func(m *migration, old Old) {
		if old.Value == "" {
			m.drop(old, "It is empty, as is the default of "+name+".")
		} else {
			m.set(old, name, old.Value, comment)
		}
	}
}

// megabytesTo converts a size that is counted in units of that many bytes.
func megabytesTo(name string, unit int64, comment string) conversion {
	return func(m *migration, old Old) {
		const largest = 64 << 30
		if n := m.number(old); n > 0 && n <= largest/unit {
			m.setNumber(old, name, wholeMB(n*unit), comment)
		} else {
			m.drop(old, "It gives no usable size, so "+name+" keeps its default.")
		}
	}
}

func keyLimit(m *migration, old Old) {
	hint, comment := m.number(old), "A hint becomes a hard limit: scripts beyond it are not cached."
	if hint < fewestKeys {
		comment += " It is therefore raised to the usual default."
	}
	m.setNumber(old, "opcache.max_accelerated_files", min(max(hint, fewestKeys), mostKeys), comment)
}

func timestamps(m *migration, old Old) {
	if !m.isOn(old) {
		m.setSwitch(old, "opcache.validate_timestamps", false, "Changed scripts are not noticed: reload PHP at each deploy.")
		return
	}
	m.setSwitch(old, "opcache.validate_timestamps", true, "")
	m.set(old, "opcache.revalidate_freq", "0", "0 checks on every request, as before. The default of 2 seconds makes fewer system calls.")
}

func optimizer(m *migration, old Old) {
	if m.isOn(old) {
		m.drop(old, "OPcache's optimiser is on by default.")
	} else {
		m.drop(old, "OPcache's optimiser is on by default, and is a different one. opcache.optimization_level=0 would turn it off.")
	}
}

func fileMask(m *migration, old Old) {
	switch {
	case old.Value == "" || old.Value == "/dev/zero":
		m.drop(old, "APCu maps anonymous memory by default.")
	case strings.HasSuffix(old.Value, "XXXXXX") && path.IsAbs(old.Value) && !strings.Contains(old.Value, ".shm"):
		m.set(old, "apc.mmap_file_mask", old.Value, "PHP does not start if the folder is missing.")
	default:
		m.drop(old, "APCu maps anonymous memory by default. apc.mmap_file_mask would need the path of a plain file, ending in XXXXXX.")
	}
}
