package live

import (
	"bytes"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
)

// Probe is the PHP script that reads the figures.
//
//go:embed probe.php
var Probe string

const (
	probeVersion = 1
	// reportMark starts the probe's line, so that the output of an auto_prepend_file can be told from it.
	reportMark = "\napctune-probe:"
)

var errNoReport = errors.New("the answer holds no report")

// report is what the probe prints. Most names are PHP's own.
type report struct {
	Version         int
	PHP, SAPI       string
	Time            int64
	System, Machine string
	PID             int
	Extensions      []string
	JITRivals       map[string]string `json:"jit_rivals"`
	IniFiles        IniFiles          `json:"ini_files"`
	Places          map[string]Place
	Disabled        []string
	Settings        []reportedSetting
	Realpath        *Realpath
	OPcacheLoaded   bool `json:"opcache_loaded"`
	OPcache         *opcacheAnswer
	APCuVersion     string `json:"apcu_version"`
	APCu            *apcuReport
}

type opcacheAnswer struct {
	Status      OPcacheReport
	Scripts     []Script
	ProbeCached bool `json:"probe_cached"`
}

type reportedSetting struct {
	Name    string
	Pool    *string // nil if unset
	Started *string // nil unless an ini file or -d sets it
}

// OPcacheReport is the result of opcache_get_status().
type OPcacheReport struct {
	Full           bool          `json:"cache_full"`
	RestartPending bool          `json:"restart_pending"`
	FileCacheOnly  bool          `json:"file_cache_only"`
	Memory         *memoryReport `json:"memory_usage"`
	Interned       struct {
		Size int64 `json:"buffer_size"`
		Used int64 `json:"used_memory"`
	} `json:"interned_strings_usage"`
	Statistics struct {
		Scripts         int64 `json:"num_cached_scripts"`
		Keys            int64 `json:"num_cached_keys"`
		MaxKeys         int64 `json:"max_cached_keys"`
		Hits, Misses    int64
		BlacklistMisses int64 `json:"blacklist_misses"`
		Started         int64 `json:"start_time"`
		LastRestart     int64 `json:"last_restart_time"`
		OOMRestarts     int64 `json:"oom_restarts"`
		HashRestarts    int64 `json:"hash_restarts"`
		ManualRestarts  int64 `json:"manual_restarts"`
	} `json:"opcache_statistics"`
	JIT struct {
		Enabled, On bool
		Size        int64 `json:"buffer_size"`
		Free        int64 `json:"buffer_free"`
	}
}

type memoryReport struct {
	Used   int64 `json:"used_memory"`
	Free   int64 `json:"free_memory"`
	Wasted int64 `json:"wasted_memory"`
}

// apcuReport has floats where APCu gives them.
type apcuReport struct {
	Memory struct {
		Segments    float64 `json:"num_seg"`
		SegmentSize float64 `json:"seg_size"`
		Available   float64 `json:"avail_mem"`
	}
	Cache struct {
		Hits     float64 `json:"num_hits"`
		Misses   float64 `json:"num_misses"`
		Entries  float64 `json:"num_entries"`
		Slots    float64 `json:"num_slots"`
		Started  float64 `json:"start_time"`
		Expunges float64
	}
	FreeBlocks       int64 `json:"free_blocks"`
	LargestFreeBlock int64 `json:"largest_free_block"`
	PlainKeys        bool  `json:"plain_keys"`
	Entries          []Entry
}

func parseReport(body []byte) (*report, error) {
	_, rest, found := bytes.Cut(body, []byte(reportMark))
	if !found {
		return nil, errNoReport
	}
	var parsed report
	err := json.NewDecoder(bytes.NewReader(rest)).Decode(&parsed)
	switch {
	case parsed.Version != probeVersion && parsed.Version != 0:
		return nil, errors.New("the probe is from another release of apctune: replace it with the output of --print-probe")
	case err != nil:
		return nil, fmt.Errorf("the probe's report cannot be read: %w", err)
	}
	return &parsed, nil
}

// setting gives a directive as the pool reports it, and "" if it has none.
func (r *report) setting(name string) string {
	for _, setting := range r.Settings {
		if setting.Name == name && setting.Pool != nil {
			return *setting.Pool
		}
	}
	return ""
}

// keptFromOPcache reports whether opcache.restrict_api hid the figures.
func (r *report) keptFromOPcache() bool {
	return r.OPcache != nil && r.OPcache.Status.Memory == nil && r.setting("opcache.restrict_api") != ""
}
