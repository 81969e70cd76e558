package record

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/simulate/workload"
)

// Merge makes a trace of what the workers wrote below dir. If the scripts and a php-fpm of the same PHP are on this
// machine, it compiles them there, without running them, to measure what the server cannot tell for each file.
func Merge(ctx context.Context, dir string, engine Engine) (*workload.Workload, error) {
	data, b := folder(filepath.Join(dir, dataFolder)), newBuilder()
	fullest, err := b.mergeRequests(ctx, data)
	if err == nil {
		err = b.mergeUserCache(ctx, data)
	}
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s holds no recording: give the folder that `apctune record setup` made", dir)
	case errors.Is(err, fs.ErrPermission):
		return nil, fmt.Errorf("cannot read the recording: %w: only root and the pool's user may read it, so use sudo", err)
	case err != nil:
		return nil, fmt.Errorf("cannot read the recording: %w", err)
	case len(b.Events) == 0:
		return nil, fmt.Errorf("%s: nothing has been recorded: check that auto_prepend_file is in force, that the pool can write "+
			"to %s (open_basedir, PrivateTmp), and that the disk has 256 MB free", dir, data)
	}
	slices.SortStableFunc(b.Events, func(x, y workload.Event) int { return cmp.Compare(x.Time, y.Time) })
	if fullest == nil {
		return b.Workload, nil
	}
	b.spreadOverheads(fullest)
	if err := b.compileHere(ctx, engine); err != nil {
		b.note("Interned strings are the server's total, shared out by size: %v.", err)
	}
	b.estimateUncached()
	return b.Workload, ctx.Err()
}

// mergeRequests adds the routes and requests, and gives the route that saw the most scripts in the cache.
func (b *builder) mergeRequests(ctx context.Context, data folder) (fullest *recordedRoute, _ error) {
	requests, damaged, err := readLogs[recordedRequest](ctx, data, "requests")
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(requests, func(x, y recordedRequest) int { return cmp.Compare(x.Time, y.Time) })
	lost := 0
	const undescribed = -1
	routes := map[string]int{} // the index into b.Routes
	for _, request := range requests {
		if _, known := routes[request.Route]; !known {
			route, err := data.route(request.Route)
			switch {
			case errors.Is(err, fs.ErrPermission):
				return nil, err
			case err != nil || len(route.Files) == 0:
				routes[request.Route] = undescribed
			default:
				routes[request.Route] = b.addRoute(route)
				if fullest == nil || route.ScriptBytes >= fullest.ScriptBytes {
					fullest = route
				}
			}
		}
		if id := routes[request.Route]; id != undescribed {
			b.Events = append(b.Events, workload.Event{Time: uint32(request.Time), ID: uint32(id)})
		} else {
			lost++
		}
	}
	if damaged > 0 {
		b.note("Damaged lines of the recorder's log that are left out: %s.", words.Count(damaged))
	}
	if lost > 0 {
		b.lowerBound("The recorder could not list the scripts of %s, because they were short of memory or time, or came after its limit of 2,000 routes.",
			words.Counted(lost, "request"))
	}
	if fullest == nil {
		return nil, nil
	}
	php := live.Release(fullest.PHP).String()
	b.Header = workload.Header{PHP: php, Engine: workload.OPcache, EngineVersion: php}
	if fullest.OneIn > 1 {
		b.note("The trace holds one request in %s; add --log to replay them all.", words.Count(fullest.OneIn))
	}
	return fullest, nil
}

func (b *builder) addRoute(route *recordedRoute) int {
	name := fmt.Sprintf("r%d", len(b.Routes)+1)
	b.Routes = append(b.Routes, workload.Route{Name: name, URL: route.url(), Host: route.Host, Files: b.learn(route.Files)})
	return len(b.Routes) - 1
}

func (b *builder) spreadOverheads(seen *recordedRoute) {
	cache := seen.cache()
	if cache == nil {
		return
	}
	cache.Overheads(seen.ScriptBytes).Spread(b.Workload)
	if !slices.ContainsFunc(b.members, func(members int64) bool { return members > 0 }) {
		return
	}
	var linkBytes int64
	all := make([]uint32, len(b.Files))
	for i := range b.Files {
		linkBytes += b.Files[i].LinkBytes
		b.Files[i].LinkBytes, all[i] = 0, uint32(i)
	}
	b.chargeLinks(linkBytes, all)
}

// compileHere measures the files on a private PHP-FPM. Its error says why that was not possible.
func (b *builder) compileHere(ctx context.Context, engine Engine) error {
	present := 0
	for i := range b.Files {
		if info, err := os.Stat(b.Files[i].Path); err == nil && info.Mode().IsRegular() && info.Size() == b.Files[i].SourceBytes {
			readSource(&b.Files[i])
			present++
		}
	}
	if present*2 < len(b.Files) {
		return errors.New("most of the scripts are not on this machine")
	}
	ample, err := engine.compile(ctx, b.Files, "")
	if err != nil {
		return err
	}
	if here := ample.empty.Target.PHP.String(); withoutPatch(here) != withoutPatch(b.Header.PHP) {
		return fmt.Errorf("this machine's php-fpm is %s, not %s; name another with --php-fpm", here, b.Header.PHP)
	}
	return b.takeSizes(ctx, engine, ample)
}

func withoutPatch(version string) string {
	return version[:max(strings.LastIndexByte(version, '.'), 0)]
}

// estimateUncached sizes the scripts that neither the server nor this machine has cached.
func (b *builder) estimateUncached() {
	count := 0
	for i := range b.Files {
		if file := &b.Files[i]; file.CachedBytes == 0 {
			file.CachedBytes = 1000 + file.SourceBytes*23/10
			count++
		}
	}
	if count > 0 {
		b.note("%s of %s scripts were not in the server's cache, so their size is estimated from their source.", words.Count(count), words.Count(len(b.Files)))
	}
	if count*2 > len(b.Files) {
		b.Sizes = workload.Estimated
	}
}
