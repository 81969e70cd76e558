package rules

import "strings"

func init() {
	register(Rule{
		Name:     "apc-mmap-mask",
		Title:    "apc.mmap_file_mask is not a valid file name template",
		Severity: Error,
		Explanation: "The mask names a temporary file and must end in XXXXXX, unless it is /dev/zero. In APC, and in APCu up to " +
			"5.1.17, a name with .shm selects POSIX shared memory. Such a name must not have a folder.",
		Bad:   Example{Text: "apc.mmap_file_mask=/tmp/apc.XXX"},
		Good:  Example{Text: "apc.mmap_file_mask=/tmp/apc.XXXXXX"},
		basis: oneLine,
		check: checkAPCMmapMask,
	})
}

func checkAPCMmapMask(p *pass) {
	for _, a := range p.inForce("apc.mmap_file_mask") {
		switch mask := a.Raw; {
		case mask == "" || mask == "/dev/zero":
		case !strings.HasSuffix(mask, "XXXXXX"):
			p.onValue(a, "PHP will not start: the mask must end in XXXXXX", "write "+strings.TrimRight(strings.TrimRight(mask, "Xx"), ".")+".XXXXXX, or remove the line")
		case strings.Contains(mask, ".shm") && strings.LastIndexByte(mask, '/') > 0 && !p.Target.APCu.AtLeast("5.1.18"):
			p.onValue(a, "PHP will not start: a name with .shm must not have a folder", "write /apc.shm.XXXXXX, or leave out .shm")
		}
	}
}
