package record

import (
	"os"
	"path/filepath"
	"strings"
)

// takeKeys counts the keys that OPcache logged during a request: one for each spelling of a file besides its real path.
func (b *builder) takeKeys(log, workDir string, files []uint32) {
	text, _ := os.ReadFile(log)
	_ = os.Truncate(log, 0) // OPcache appends
	for line := range strings.Lines(string(text)) {
		_, key, found := strings.Cut(strings.TrimSuffix(line, "'\n"), "Added key '")
		if !found {
			continue
		}
		if id, relative, known := b.fileOfKey(key, workDir, files); known {
			b.Files[id].ExtraKeys++
			b.Files[id].Relative = b.Files[id].Relative || relative
		}
	}
}

// fileOfKey resolves a key. That of a relative spelling is SPELLING:CWD:INCLUDE_PATH:FOLDER, where only the including
// folder is written out.
func (b *builder) fileOfKey(key, workDir string, files []uint32) (id uint32, relative, known bool) {
	lookUp := func(path string) bool {
		real, err := filepath.EvalSymlinks(path)
		id, known = b.ids[real]
		return err == nil && known
	}
	if key = strings.TrimPrefix(key, "file://"); filepath.IsAbs(key) {
		known = lookUp(key)
		return id, false, known
	}
	spelling, rest, _ := strings.Cut(key, ":")
	if lookUp(workDir + "/" + spelling) {
		return id, true, true
	}
	if _, including, found := strings.Cut(rest, ":/"); found && lookUp("/"+including+"/"+spelling) {
		return id, true, true
	}
	for _, id := range files { // found through include_path
		if strings.HasSuffix(b.Files[id].Path, filepath.Clean("/"+spelling)) {
			return id, true, true
		}
	}
	return 0, false, false
}
