package process

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/prometheus/procfs"
)

// Limit is an amount of memory that several processes share.
type Limit struct {
	Cgroup       string // the cgroup's path; empty for the host's RAM
	Bytes        int64
	PrivateBytes int64 // what all processes under the limit use now, without shared memory and the page cache
}

// PrivateBytes gives the memory that the process uses, without shared memory and mapped files. It is 0 if unknown.
func (p *Process) PrivateBytes() int64 {
	status, _ := p.proc.NewStatus()
	return int64(status.RssAnon + status.VmSwap)
}

// Limits lists the host's RAM, and each cgroup at or above the process whose limit is lower than that.
func (p *Process) Limits() []Limit {
	fs, err := procfs.NewFS(p.table)
	if err != nil {
		return nil
	}
	memory, err := fs.Meminfo()
	if err != nil || memory.MemTotalBytes == nil {
		return nil
	}
	ram := Limit{Bytes: int64(*memory.MemTotalBytes)}
	if memory.AnonPagesBytes != nil {
		ram.PrivateBytes = int64(*memory.AnonPagesBytes)
	}
	groups, _ := p.proc.Cgroups()
	mounts, _ := fs.GetMounts()
	limits := []Limit{ram}
	for _, group := range groups {
		for _, mount := range mounts {
			_, hasMemory := mount.SuperOptions["memory"]
			switch {
			case mount.FSType == "cgroup2" && group.HierarchyID == 0:
				limits = append(limits, cgroupLimits(mount, group.Path, version2)...)
			case mount.FSType == "cgroup" && hasMemory && slices.Contains(group.Controllers, "memory"):
				limits = append(limits, cgroupLimits(mount, group.Path, version1)...)
			}
		}
	}
	return slices.DeleteFunc(limits, func(l Limit) bool { return l.Cgroup != "" && l.Bytes >= ram.Bytes })
}

// cgroupFiles names what differs between the two versions of cgroups.
type cgroupFiles struct {
	limits      []string
	privateStat string // the line of memory.stat
}

var (
	version1 = cgroupFiles{[]string{"memory.limit_in_bytes"}, "total_rss"}
	// Above memory.high the kernel slows every process down, which is as bad as a limit.
	version2 = cgroupFiles{[]string{"memory.max", "memory.high"}, "anon"}
)

// cgroupLimits walks up from a cgroup to the top of what is mounted. A container may have only its own part mounted.
func cgroupLimits(mount *procfs.MountInfo, path string, files cgroupFiles) []Limit {
	below, err := filepath.Rel(mount.Root, path)
	if err != nil || !filepath.IsLocal(below) {
		return nil
	}
	var limits []Limit
	for {
		dir := filepath.Join(mount.MountPoint, below)
		var sizes []int64
		for _, name := range files.limits {
			if size, isSet := readNumber(filepath.Join(dir, name), ""); isSet {
				sizes = append(sizes, size)
			}
		}
		if len(sizes) > 0 {
			private, _ := readNumber(filepath.Join(dir, "memory.stat"), files.privateStat+" ")
			limits = append(limits, Limit{Cgroup: filepath.Join(mount.Root, below), Bytes: slices.Min(sizes), PrivateBytes: private})
		}
		if below == "." {
			return limits
		}
		below = filepath.Dir(below)
	}
}

// readNumber reads the first line that starts with prefix. The word "max" is no number.
func readNumber(path, prefix string) (int64, bool) {
	text, _ := os.ReadFile(path)
	for line := range strings.Lines(string(text)) {
		if rest, found := strings.CutPrefix(line, prefix); found {
			number, err := strconv.ParseInt(strings.TrimSpace(rest), 10, 64)
			return number, err == nil
		}
	}
	return 0, false
}
