package live

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/words"
)

// savedStatus is the JSON of the status command, as far as it is a reading.
type savedStatus struct {
	Time   time.Time
	Target struct {
		PHP, APCu string
		SAPI      directives.SAPI
		Platform  directives.Platform
	}
	OPcache  *OPcache
	APCu     *APCu
	Realpath *Realpath
	Missing  []Missing
	Settings []Setting
	Notes    []string
	IniFiles IniFiles `json:"ini_files"`
	JIT      *JIT
}

func isOwnJSON(text []byte) bool {
	text = bytes.TrimSpace(text)
	head := text[:min(len(text), 4096)]
	has := func(field string) bool { return bytes.Contains(head, []byte(`"`+field+`":`)) }
	return bytes.HasPrefix(head, []byte("{")) && has("address") && has("target") && has("opcache")
}

// readOwnJSON takes the last reading, since --watch prints one after another.
func readOwnJSON(name string, text []byte) (*Status, error) {
	var saved savedStatus
	for decoder := json.NewDecoder(bytes.NewReader(text)); decoder.More(); {
		saved = savedStatus{}
		if err := decoder.Decode(&saved); err != nil {
			return nil, fmt.Errorf("%s: the JSON of apctune status is damaged: %w", name, err)
		}
	}
	r := &report{PHP: saved.Target.PHP, APCuVersion: saved.Target.APCu, Time: saved.Time.Unix(), IniFiles: saved.IniFiles, Places: map[string]Place{}}
	r.OPcacheLoaded = saved.OPcache != nil || slices.ContainsFunc(saved.Settings, func(s Setting) bool { return s.Name == "opcache.enable" })
	r.Settings = []reportedSetting{}
	for _, setting := range saved.Settings {
		reported := reportedSetting{Name: setting.Name, Pool: &setting.Effective}
		if setting.Origin == FromINI {
			reported.Started = &setting.Effective
		}
		if setting.Ignored != nil {
			reported.Pool = setting.Ignored
		}
		r.Settings, r.Places[setting.Name] = append(r.Settings, reported), setting.Place
	}
	r.SAPI = string(saved.Target.SAPI)
	status, err := newStatus(name, r)
	if err != nil {
		return nil, err
	}
	status.OPcache, status.APCu, status.Realpath, status.JIT = saved.OPcache, saved.APCu, saved.Realpath, saved.JIT
	status.Target.Platform = saved.Target.Platform
	status.Missing, status.Notes = words.List(saved.Missing), words.List(saved.Notes)
	status.dropPartialLists()
	return status, nil
}
