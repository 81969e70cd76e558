package live

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"regexp"
	"strings"
	"sync"

	"github.com/apctune/apctune/internal/server/fastcgi"
)

// byHand ends the message of every failure that a probe placed by the user gets round.
const byHand = "save the output of `apctune status --print-probe` %s, and give its path as the pool sees it with --probe"

// Reader polls one pool over FastCGI. It leaves no file behind between polls, and may be used by several goroutines.
type Reader struct {
	Client   fastcgi.Client
	Probe    string // the path, as the pool sees it, of a probe placed by hand; empty to place one for each poll
	Lists    bool   // also list the cached scripts and entries, which takes longer on a large cache
	ShowKeys bool   // do not hash the user cache's keys

	Root    string   // where this process sees the pool's "/", for a container or a chroot; empty if they share it
	Folders []string // where to place the probe, as the pool sees them, if the usual folders do not work

	once       sync.Once
	name, salt string
}

// unreachable says why the pool could not run the probe. Another folder may do.
type unreachable struct {
	reason string
	vague  bool // the pool said only that it found no such file
}

func (u *unreachable) Error() string { return u.reason }

// Read takes one reading.
func (r *Reader) Read(ctx context.Context) (*Status, error) {
	r.chooseNames()
	fetch := r.placeAndAsk
	if r.Probe != "" {
		fetch = func(ctx context.Context) (*report, error) { return r.ask(ctx, r.Probe) }
	}
	report, err := fetch(ctx)
	if err != nil {
		return nil, err
	}
	return newStatus(r.Client.Address.String(), report)
}

func (r *Reader) withoutLists() Source { return r.brief() }

// brief keeps the probe's name, so that polling does not make a worker remember ever more folders.
func (r *Reader) brief() *Reader {
	r.chooseNames()
	brief := &Reader{Client: r.Client, Probe: r.Probe, Root: r.Root, Folders: r.Folders}
	brief.once.Do(func() { brief.name, brief.salt = r.name, r.salt })
	return brief
}

func (r *Reader) chooseNames() {
	r.once.Do(func() { r.name, r.salt = rand.Text()+".php", rand.Text() })
}

func (r *Reader) placeAndAsk(ctx context.Context) (*report, error) {
	var refusal, writeErr error
	var restricted *report
	for _, parent := range r.probeParents() {
		placed, err := placeProbe(r.Root, parent, r.name, r.Lists)
		if err != nil {
			writeErr = cmp.Or(writeErr, err)
			continue
		}
		report, err := r.ask(ctx, filepath.ToSlash(filepath.Join(placed.dir, r.name)))
		placed.remove()
		why, tryNext := errors.AsType[*unreachable](err)
		if err == nil && report.keptFromOPcache() && len(r.Folders) > 0 {
			restricted = report // one of the folders may be the one that opcache.restrict_api allows
			continue
		}
		if !tryNext {
			return report, err
		}
		if refusal == nil || !why.vague {
			refusal = err
		}
	}
	if restricted != nil {
		return restricted, nil
	}
	if refusal == nil {
		return nil, fmt.Errorf("cannot write the probe (%w): set TMPDIR to a folder that the pool can read", writeErr)
	}
	return nil, refusal
}

// request asks the probe at that path.
func (r *Reader) request(script string) fastcgi.Request {
	request := fastcgi.Page{Docroot: path.Dir(script), Script: "/" + path.Base(script)}.Request()
	request.Params["APCTUNE_PROBE"] = "figures"
	if r.Lists {
		request.Params["APCTUNE_PROBE"] = "lists"
	}
	if !r.ShowKeys {
		request.Params["APCTUNE_SALT"] = r.salt
	}
	return request
}

func (r *Reader) ask(ctx context.Context, script string) (*report, error) {
	response, err := r.Client.Do(ctx, r.request(script))
	if err != nil {
		return nil, err
	}
	return r.understand(response)
}

func (r *Reader) understand(response *fastcgi.Response) (*report, error) {
	report, err := parseReport(response.Body)
	if errors.Is(err, errNoReport) {
		err = r.diagnose(response)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", r.Client.Address, err)
	}
	return report, nil
}

// diagnose names the reason for an answer that is not the probe's.
func (r *Reader) diagnose(response *fastcgi.Response) error {
	said := strings.Join(strings.Fields(string(response.Stderr)+" "+string(response.Body[:min(len(response.Body), 2000)])), " ")
	ran := response.Status != fastcgi.StatusNotFound && response.Status != fastcgi.StatusForbidden
	switch {
	case strings.Contains(said, "open_basedir") || strings.Contains(said, "(Operation not permitted)"):
		allowed := "a folder that it allows"
		if match := regexp.MustCompile(`allowed path\(s\): \((.*?)\)`).FindStringSubmatch(said); match != nil {
			allowed = match[1]
		}
		return &unreachable{reason: fmt.Sprintf("open_basedir keeps the pool from the probe: "+byHand, "inside "+allowed)}
	case strings.Contains(said, "security.limit_extensions"):
		return fmt.Errorf("security.limit_extensions refuses the probe: "+byHand, "under a name that ends in an allowed extension")
	case ran && r.Probe != "":
		return fmt.Errorf("%s gave no report, but status %d and %.300q: check that it holds the output of --print-probe", r.Probe, response.Status, said)
	case ran:
		return fmt.Errorf("the probe gave no report, but status %d and %.300q: check that this is PHP 7.0 or later, "+
			"and that the pool's auto_prepend_file lets a script run", response.Status, said)
	case r.Probe != "":
		return fmt.Errorf("the pool cannot open %s: give the path as the pool sees it (inside its chroot or container), "+
			"and let the pool's user read the file", r.Probe)
	}
	return &unreachable{vague: true, reason: fmt.Sprintf("the pool cannot see this machine's temporary folders, "+
		"so it is in a chroot, in a container or on another host: use --exec, or "+byHand, "where the pool can read it")}
}
