package workbench

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/apctune/apctune/internal/advise/forecast"
	"github.com/apctune/apctune/internal/advise/verdict"
	"github.com/apctune/apctune/internal/present/page"
	"github.com/apctune/apctune/internal/present/render"
	"github.com/apctune/apctune/internal/server/live"
	"github.com/apctune/apctune/rules"
)

// Advice is what tune says of a draft, with the cached scripts ready to browse.
type Advice struct {
	forecast.Tuning
	Browser *Browser
}

// Advise judges the running server if there is a reading, and else the draft. It needs a reading, traffic or both.
func Advise(ctx context.Context, d *Draft, reading *live.Status, t *Traffic, progress func(done, total int64)) (*Advice, error) {
	s, err := sessionFor(ctx, d, reading, t)
	if err != nil {
		return nil, err
	}
	if t != nil {
		tracked, finish := s.Track(ctx, forecast.TuningReplays, progress)
		defer finish()
		ctx = tracked
	}
	tuning, err := s.Tune(ctx, s.Current.Values, verdict.Options{})
	if err != nil {
		return nil, err
	}
	return &Advice{tuning, NewBrowser(tuning.Sites)}, nil
}

func sessionFor(ctx context.Context, d *Draft, reading *live.Status, t *Traffic) (s *forecast.Session, err error) {
	given := d.origin.Request.Inputs.Target
	if t != nil {
		s, err = t.on(d)
	} else {
		request := forecast.Request{Reading: reading}
		request.Inputs.Target = given
		s, err = forecast.Open(ctx, request)
	}
	if err != nil {
		return nil, err
	}
	s.Config = d.files()
	if reading != nil {
		s.Reading, s.Sites, s.Current = reading, d.origin.Sites, s.Candidate(verdict.RunningValues(reading, given))
	}
	return s, nil
}

// NoAdvice explains a tuning that changes no setting.
func NoAdvice(t forecast.Tuning) string {
	return strings.Join(slices.Concat([]string{"Tune found no setting to change."}, t.Cures, t.Remarks), " ")
}

// SaveReport writes an HTML report into the working directory, under a name that no file has yet. reading and t may be nil.
func SaveReport(ctx context.Context, d *Draft, reading *live.Status, t *Traffic, findings []rules.Finding) (path string, _ error) {
	var tuning *forecast.Tuning
	if reading != nil || t != nil {
		s, err := sessionFor(ctx, d, reading, t)
		if err != nil {
			return "", err
		}
		tuned, err := s.Tune(ctx, s.Current.Values, verdict.Options{Curves: true})
		if err != nil {
			return "", err
		}
		tuning = &tuned
	}
	file, err := createNew("apctune-" + time.Now().Format(time.DateOnly))
	if err != nil {
		return "", fmt.Errorf("the report cannot be saved in the working directory: %w", err)
	}
	err = page.Dashboard(tuning, findings, d.Lines()).Write(file, render.Options{Format: render.FormatHTML})
	return file.Name(), errors.Join(err, file.Close())
}

func createNew(stem string) (*os.File, error) {
	for n := 1; ; n++ {
		name := fmt.Sprintf("%s-%d.html", stem, n)
		file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
		if !errors.Is(err, fs.ErrExist) {
			return file, err
		}
	}
}
