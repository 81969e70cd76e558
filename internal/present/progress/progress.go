// Package progress draws a one-line progress bar on a terminal.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/apctune/apctune/internal/words"
)

const (
	quietStart = 400 * time.Millisecond // short work shows no bar
	redraw     = 100 * time.Millisecond
	barWidth   = 30
)

// Bar returns a function that shows progress on w, or does nothing if w is not a terminal. It may be called from any
// goroutine. A total of 0 shows done as bytes, and done == total erases the bar.
func Bar(w io.Writer, label string) func(done, total int64) {
	if file, ok := w.(*os.File); !ok || !term.IsTerminal(int(file.Fd())) || os.Getenv("TERM") == "dumb" {
		return func(int64, int64) {}
	}
	b := &bar{out: w, label: label, due: time.Now().Add(quietStart)}
	return func(done, total int64) { b.update(time.Now(), done, total) }
}

type bar struct {
	mutex sync.Mutex
	out   io.Writer
	label string
	due   time.Time
	shown bool
}

func (b *bar) update(now time.Time, done, total int64) {
	const eraseLine = "\r\x1b[K"
	b.mutex.Lock()
	defer b.mutex.Unlock()
	switch {
	case done == total && b.shown:
		fmt.Fprint(b.out, eraseLine)
		b.shown = false
	case done != total && !now.Before(b.due):
		fmt.Fprint(b.out, eraseLine, b.label, " ", gauge(done, total))
		b.shown, b.due = true, now.Add(redraw)
	}
}

func gauge(done, total int64) string {
	if total <= 0 {
		return words.Bytes(done)
	}
	share := min(float64(done)/float64(total), 1)
	filled := int(share * barWidth)
	return fmt.Sprintf("[%s%s] %d%%", strings.Repeat("#", filled), strings.Repeat("-", barWidth-filled), int(100*share))
}
