package estimate

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync/atomic"

	"github.com/apctune/apctune/internal/traffic/estimate/reach"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/accesslog"
)

// ErrMisfit is wrapped by the error for a log that belongs to another application than the document root.
var ErrMisfit = errors.New("the log does not fit the document root")

// evidence counts how well a log's successful requests fit a document root. It is safe for concurrent use.
type evidence struct {
	votes    *votes
	topNames map[string]bool // the files and folders at the top of the document root

	requests, missingScripts    atomic.Int64           // that PHP served
	assets, missingAssets       atomic.Int64           // static files in folders
	missingScript, missingAsset atomic.Pointer[string] // the least in alphabetical order, so that messages repeat
}

func newEvidence(tree *reach.Tree) *evidence {
	v := &evidence{votes: newVotes(), topNames: map[string]bool{}}
	for _, folder := range tree.Served() {
		entries, _ := os.ReadDir(folder) // the tree has reported a folder that cannot be read
		for _, entry := range entries {
			v.topNames[entry.Name()] = true
		}
	}
	return v
}

func (v *evidence) add(e *accesslog.Entry, scriptIsMissing bool) {
	if !succeeded(e) {
		return
	}
	v.votes.add(e)
	switch {
	case !e.Static():
		v.requests.Add(1)
		if scriptIsMissing {
			v.missingScripts.Add(1)
			keepLeast(&v.missingScript, e.Path[:accesslog.ScriptEnd(e.Path)])
		}
	case bytes.LastIndexByte(e.Path, '/') > 0:
		v.assets.Add(1)
		if !v.hasFolderOf(e.Path) {
			v.missingAssets.Add(1)
			keepLeast(&v.missingAsset, e.Path)
		}
	}
}

// hasFolderOf tries each part of the path, as the server may put the document root under a prefix.
func (v *evidence) hasFolderOf(urlPath []byte) bool {
	for segment := range bytes.SplitSeq(urlPath, []byte("/")) {
		if v.topNames[string(segment)] {
			return true
		}
	}
	return false
}

func keepLeast(least *atomic.Pointer[string], text []byte) {
	for {
		old := least.Load()
		if old != nil && *old <= string(text) {
			return
		}
		fresh := string(text)
		if least.CompareAndSwap(old, &fresh) {
			return
		}
	}
}

// checkFit allows a few strange URLs, as some front controllers answer a scanner's every URL with status 200.
func (s *source) checkFit() (lowerBounds []string, err error) {
	const fewestAssets = 5
	v := s.evidence
	requests, assets := v.requests.Load(), v.assets.Load()
	missing := float64(v.missingScripts.Load()) / float64(max(requests, 1))
	installed := s.installedProfiles()
	ownIsSeen := slices.ContainsFunc(installed, func(i int) bool { return v.votes.total(i) > 0 })
	seen := v.votes.leader()
	marked := float64(v.votes.marked[seen].Load()) / float64(max(requests+assets, 1))
	// Less is enough where the installed application is known, since a log of its own would show it.
	isOtherApp := !ownIsSeen && (marked > 0.1 || marked > 0.005 && len(installed) > 0)
	hasNoAsset := assets >= fewestAssets && v.missingAssets.Load() == assets
	switch {
	case isOtherApp:
		return nil, s.misfit("its URLs are those of %s, which is not installed there", profileTable[seen].name)
	case missing > 0.5:
		return nil, s.misfit("%s of its PHP requests ran scripts that are not there, such as %s", words.Percent(missing), words.Safe(*v.missingScript.Load()))
	case hasNoAsset && len(installed) > 0 && !ownIsSeen:
		return nil, s.misfit("that is %s, and it has none of the log's static files, such as %s", profileTable[installed[0]].name, words.Safe(*v.missingAsset.Load()))
	case missing > 0.02:
		lowerBounds = append(lowerBounds, fmt.Sprintf("%s of the PHP requests ran scripts that are not under %s, such as %s. Their code is not counted. "+
			"If they belong to another application, add its --docroot.", words.Percent(missing), s.docroot, *v.missingScript.Load()))
	case hasNoAsset:
		lowerBounds = append(lowerBounds, fmt.Sprintf("None of the log's static files, such as %s, is under %s. Check that the log belongs to this code.",
			*v.missingAsset.Load(), s.docroot))
	}
	return lowerBounds, nil
}

func (s *source) installedProfiles() (indexes []int) {
	for i, p := range profileTable {
		if len(s.tree.ScriptsNamed(p.landmark)) > 0 {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

func (s *source) misfit(format string, args ...any) error {
	return fmt.Errorf("%w %s: %s; give --docroot the folder of the site that wrote this log", ErrMisfit, s.docroot, fmt.Sprintf(format, args...))
}
