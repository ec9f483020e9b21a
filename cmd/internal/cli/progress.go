package cli

import (
	"fmt"
	"time"

	"github.com/rs/zerolog"

	"github.com/pcsyncbb/pcsyncbb/actors"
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
				c.status(progressLine(p, time.Since(start)))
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
	rate := float64(p.Comparisons) / max(elapsed, time.Millisecond).Seconds()
	return fmt.Sprintf("%s  %s  %s/s  pool %s  %s",
		elapsed.Truncate(time.Second), plural(p.Comparisons, "comparison"), commas(int64(rate)),
		commas(int64(p.Pool)), plural(p.Improvements, "improvement"))
}
