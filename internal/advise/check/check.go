// Package check judges every PHP-FPM on this machine, or one server that the user names.
//
// It works in two steps, so that the first answer need not wait: Start judges what the servers show, and ReadTraffic
// adds what their logs and code show.
package check

import (
	"context"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/apctune/apctune/directives"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/server/apply"
	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/internal/words"
	"github.com/apctune/apctune/rules"
)

// mastersAtOnce keeps busy masters from making the others wait, and bounds the memory for their lists of scripts.
const mastersAtOnce = 8

// Options say what to check. The zero value checks this machine.
type Options struct {
	Search     host.Options
	Timeout    time.Duration // for a pool's answer
	JournalDir string        // where to look for a change that was interrupted; empty not to look

	Target directives.Target // what the user gave
	Levels map[string]rules.Severity
	Advice verdict.Options // its Budget comes from each server's limits
	Charts bool            // also replay the logs of a cache that has run out, which takes time

	// What follows stands in for what would be found.
	Source  live.Source // with no Search.PID, nothing is searched for
	INIs    []string
	Traffic load.Inputs
}

// Result is all that a check found.
type Result struct {
	Servers  []*Server      `json:"servers"`
	Problems []host.Problem `json:"problems"`
	OtherPHP []string       `json:"other_php"` // ways of running PHP that cannot be read without a probe

	options Options
}

// Start finds the servers, and judges each by a reading.
func Start(ctx context.Context, options Options) (*Result, error) {
	r := &Result{Servers: []*Server{}, Problems: []host.Problem{}, OtherPHP: []string{}, options: options}
	if err := r.find(); err != nil {
		return nil, err
	}
	r.noteInterruptedChanges()
	var readers errgroup.Group
	readers.SetLimit(mastersAtOnce)
	for _, server := range r.Servers {
		readers.Go(func() error { return server.read(ctx, options) })
	}
	if err := readers.Wait(); err != nil {
		return nil, err
	}
	if err := r.assignTraffic(); err != nil {
		return nil, err
	}
	return r, r.judge(ctx)
}

func (r *Result) find() error {
	options := r.options
	if options.Source != nil && options.Search.PID == 0 {
		r.Servers = []*Server{newServer(nil)}
		return nil
	}
	found, err := host.Find(options.Search)
	if err != nil {
		return err
	}
	r.Problems, r.OtherPHP = words.List(found.Problems), words.List(found.OtherPHP)
	for _, master := range found.Masters {
		r.Servers = append(r.Servers, newServer(master))
	}
	if len(r.Servers) > 1 && len(options.INIs) > 0 {
		return r.needsPID("--ini")
	}
	return nil
}

func (r *Result) noteInterruptedChanges() {
	if r.options.JournalDir == "" {
		return
	}
	entries, _ := apply.Entries(r.options.JournalDir) // --apply and --undo report a journal that cannot be read
	for _, entry := range entries {
		ours := slices.ContainsFunc(r.Servers, func(s *Server) bool { return s.master != nil && s.master.Identity() == entry.Server.Identity })
		if entry.Unfinished() && ours {
			r.Problems = append(r.Problems, host.Problem{
				Message: "a change to " + entry.Server.ConfigPath + " was begun and has not ended",
				Remedy:  "run apctune check --apply to finish it, or apctune check --undo",
			})
		}
	}
}

// judge goes through the servers in order. Each one's advice is taken out of the memory that is left for the next.
func (r *Result) judge(ctx context.Context) error {
	for _, server := range r.Servers {
		if err := server.judge(ctx, r.options, r.Servers); err != nil {
			return err
		}
	}
	return nil
}

// Fails reports whether anything is at or above a severity. Caches that do not fit their memory limit are a warning.
func (r *Result) Fails(threshold rules.Severity) bool {
	tooLarge := rules.Finding{Severity: rules.Warning}
	return slices.ContainsFunc(r.Servers, func(s *Server) bool {
		if s.Limit != nil && !s.Limit.Fits && tooLarge.Fails(threshold) {
			return true
		}
		return slices.ContainsFunc(s.Findings, func(f rules.Finding) bool { return f.Fails(threshold) })
	})
}

// Unread lists the servers whose caches could not be read.
func (r *Result) Unread() []*Server {
	return slices.DeleteFunc(slices.Clone(r.Servers), func(s *Server) bool { return s.reading != nil && s.reading.Denied() == "" })
}
