package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/apctune/apctune/internal/advise/check"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/server/apply"
	"github.com/apctune/apctune/internal/server/host"
	"github.com/apctune/apctune/internal/traffic/load"
	"github.com/apctune/apctune/internal/words"
)

const reloadWarning = "This reloads PHP-FPM. A reload empties the caches and can cut running requests."

// changer makes and undoes changes, and talks about them on standard error.
type changer struct {
	*checkRun
	journal *apply.Journal
	answers *bufio.Reader
	only    *host.Identity // the master of --pid

	wroteFiles bool
}

func (c *checkRun) newChanger() (*changer, error) {
	ch := &changer{checkRun: c, answers: bufio.NewReader(c.cmd.InOrStdin())}
	found, err := host.Find(host.Options{PID: c.options.Search.PID, NoSites: true})
	if err != nil {
		return nil, err
	}
	if c.options.Search.PID != 0 {
		identity := found.Masters[0].Identity()
		ch.only = &identity
	}
	if ch.journal, err = apply.Open(apply.DefaultDir(), c.options.Timeout); err != nil {
		return nil, err
	}
	ch.journal.Step = func(text string) { ch.say(text + ".") }
	return ch, nil
}

func (ch *changer) say(text string) { ch.cmd.PrintErrln(words.Safe(text)) }

// confirm shows a diff and asks. With no answer at all, as under cron, it fails.
func (ch *changer) confirm(ctx context.Context, diff string) (bool, error) {
	ch.cmd.PrintErr(render.Patch(diff, true))
	ch.say(reloadWarning)
	if ch.yes {
		return true, nil
	}
	ch.cmd.PrintErr("Go on? [y/N] ")
	var answer string
	err := untilInterrupted(ctx, func(context.Context) (err error) {
		answer, err = ch.answers.ReadString('\n')
		return err
	})
	if ctx.Err() != nil {
		return false, ctx.Err()
	}
	if errors.Is(err, io.EOF) && answer == "" {
		ch.say("")
		return false, errors.New("there was no answer, so nothing was changed: add --yes to go on without the question")
	}
	agreed := slices.Contains([]string{"y", "yes"}, strings.ToLower(strings.TrimSpace(answer)))
	if !agreed {
		ch.say("Nothing was changed.")
	}
	return agreed, nil
}

func (c *checkRun) runApply(ctx context.Context) error {
	ch, err := c.newChanger()
	if err != nil {
		return err
	}
	defer ch.journal.Close()
	if err := ch.resume(ctx); err != nil {
		return err
	}
	result, err := c.checkAndPrint(ctx)
	if err != nil {
		return err
	}
	changed, failed := 0, 0
	for _, server := range result.Servers {
		done, err := ch.applyTo(ctx, result, server)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			ch.say(fmt.Sprintf("apctune: %s: %v", server.Name(), err))
			failed++
		}
		if done {
			changed++
		}
	}
	if ch.wroteFiles {
		ch.say("To go back, run apctune check --undo.")
	}
	switch {
	case failed > 0:
		return fmt.Errorf("%s could not be changed", words.Counted(failed, "server"))
	case changed > 0:
		return ch.checkAgain(ctx)
	case len(result.Servers) > 0 && !slices.ContainsFunc(result.Servers, (*check.Server).HasChanges):
		ch.say("There is no change to apply.")
	}
	return c.exitStatus(result)
}

func (ch *changer) applyTo(ctx context.Context, result *check.Result, server *check.Server) (bool, error) {
	if !server.HasChanges() {
		return false, nil
	}
	plan, err := server.Plan()
	if err != nil {
		return false, err
	}
	ch.say("")
	ch.say("Changes for " + server.Name() + ":")
	if len(plan.Files) == 0 {
		ch.say("The files have the new values already.")
	}
	for _, other := range result.Sharing(server, plan) {
		ch.say(other.Name() + " reads the same file, and gets the change at its next reload.")
	}
	for _, finding := range server.Pending() {
		ch.say(fmt.Sprintf("The reload also puts in force %s at %s.", finding.Directive, render.Place(finding)))
	}
	if agreed, err := ch.confirm(ctx, apply.Diff(plan.Files)); !agreed {
		return false, err
	}
	_, err = ch.journal.Apply(ctx, plan, server.Account())
	ch.wroteFiles = ch.wroteFiles || err == nil && len(plan.Files) > 0
	return err == nil, err
}

// checkAgain gives the exit status for what is left after the changes, as lint --fix does.
func (ch *changer) checkAgain(ctx context.Context) error {
	ch.followMaster()
	options := ch.options
	options.Search.NoSites, options.Traffic = true, load.Inputs{}
	result, err := check.Start(ctx, options)
	if err != nil {
		return err
	}
	err = ch.exitStatus(result)
	if errors.Is(err, errFailedCheck) {
		ch.say("Some findings are left for you to mend. To see them, run apctune check.")
	}
	return err
}

// followMaster keeps --pid pointing at its master, which gets a new id at a reload if it runs as a daemon.
func (ch *changer) followMaster() {
	if ch.only == nil {
		return
	}
	if master := host.FindAgain(*ch.only); master != nil {
		ch.options.Search.PID = master.PID
	}
}

// resume ends the changes that a kill has left half made.
func (ch *changer) resume(ctx context.Context) error {
	entries, err := ch.journal.Unfinished(ch.only)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		ch.say("An earlier change to " + entry.Server.ConfigPath + " was interrupted, and must be ended first.")
		agreed, err := ch.confirm(ctx, entry.Diff())
		if !agreed {
			return cmp.Or(err, errFailedCheck)
		}
		if err := ch.journal.Resume(ctx, entry); err != nil {
			return err
		}
	}
	ch.followMaster()
	return nil
}

func (c *checkRun) runUndo(ctx context.Context) error {
	ch, err := c.newChanger()
	if err != nil {
		return err
	}
	defer ch.journal.Close()
	entries, err := ch.journal.LastRun(ch.only)
	if err != nil {
		return err
	}
	if len(entries) == 0 {
		return fmt.Errorf("there is nothing to undo: %s holds no change that is in force", apply.DefaultDir())
	}
	// Going back is what the user asked for, so only someone at a terminal is asked again.
	ch.yes = ch.yes || !term.IsTerminal(int(os.Stdin.Fd()))
	var failures []error
	undone := []*apply.Entry{}
	for _, entry := range entries {
		ch.say("Going back for " + entry.Server.ConfigPath + ":")
		agreed, err := ch.confirm(ctx, entry.ReverseDiff())
		if agreed {
			err = ch.journal.Undo(ctx, entry)
		}
		if agreed && err == nil {
			undone = append(undone, entry)
		}
		failures = append(failures, err)
	}
	if *c.format == render.FormatJSON {
		failures = append(failures, render.JSON(c.cmd.OutOrStdout(), map[string][]*apply.Entry{"undone": undone}))
	}
	return errors.Join(failures...)
}
