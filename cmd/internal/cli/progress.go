package cli

import (
	"fmt"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors"
	"github.com/pcsyncbb/pcsyncbb/internal/units"
)

// showProgress draws a run's snapshots on the status line, logs its improvements and prints its notices.
// report never blocks, even when the terminal does. stop erases the line.
func showProgress(c *console, log zerolog.Logger) (report func(actors.Progress), stop func()) {
	snapshots := make(chan actors.Progress, 1)
	notices := make(chan string, 16)
	quit, done := make(chan struct{}), make(chan struct{})
	start := time.Now()

	go func() {
		defer close(done)
		defer c.erase()
		var improvements int64
		var bar progressBar
		for {
			select {
			case <-quit:
				return
			case notice := <-notices:
				tell(c, notice)
			case p := <-snapshots:
				if p.Improvements > improvements {
					improvements = p.Improvements
					log.Info().Int64("improvements", improvements).Int64("comparisons", p.Comparisons).
						Msg("found a better assignment")
				}
				if p.Total > 0 {
					c.status(bar.line(p, time.Since(start)))
				} else {
					c.status(progressLine(p, time.Since(start)))
				}
			}
		}
	}()

	report = func(p actors.Progress) {
		if p.Notice != "" {
			select {
			case notices <- p.Notice:
			default: // nobody reads the terminal
			}
			return
		}
		select {
		case snapshots <- p:
		default: // the next snapshot will do
		}
	}
	return report, func() {
		close(quit)
		<-done
		for len(notices) > 0 {
			tell(c, <-notices)
		}
	}
}

// progressLine describes a run in under 80 columns. The rate is the mean since the start.
func progressLine(p actors.Progress, elapsed time.Duration) string {
	if p.Comparisons == 0 && p.Pool == 0 {
		return fmt.Sprintf("%s  preparing", elapsed.Truncate(time.Second))
	}
	rate := float64(p.Comparisons) / max(elapsed, time.Millisecond).Seconds()
	return fmt.Sprintf("%s  %s  %s/s  pool %s  %s",
		elapsed.Truncate(time.Second), plural(p.Comparisons, "comparison"), commas(int64(rate)),
		commas(int64(p.Pool)), plural(p.Improvements, "improvement"))
}

// progressBar shows a run whose work is known ahead. The time left comes from the recent rate,
// since a run's first, narrow layers are far slower for each gate than the rest.
type progressBar struct {
	total  int64
	recent []mark
}

type mark struct {
	done int64
	at   time.Duration
}

func (b *progressBar) line(p actors.Progress, elapsed time.Duration) string {
	const cells, window = 30, 15 * time.Second
	if p.Total != b.total || p.Done < b.recent[len(b.recent)-1].done { // a new stage, or a restart
		b.total, b.recent = p.Total, nil
	}
	b.recent = append(b.recent, mark{p.Done, elapsed})
	for len(b.recent) > 2 && elapsed-b.recent[1].at >= window {
		b.recent = b.recent[1:]
	}
	part := min(1, max(0, float64(p.Done)/float64(p.Total)))
	full := int(part * cells)
	line := fmt.Sprintf("%s  [%s%s] %3d%%", elapsed.Truncate(time.Second), strings.Repeat("#", full), strings.Repeat("-", cells-full), int(part*100))
	done, took := p.Done-b.recent[0].done, elapsed-b.recent[0].at
	if settled := took >= window || took >= time.Second && part >= 0.02; settled && done > 0 && part < 1 {
		line += "  about " + units.Seconds(took.Seconds()*float64(p.Total-p.Done)/float64(done)) + " left"
	}
	return line
}
