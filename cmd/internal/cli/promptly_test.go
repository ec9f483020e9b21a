package cli

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pcsyncbb/pcsyncbb/actors"
)

func TestSlowWorkIsAbandonedUnlessItsEndIsNeeded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, needed := range []bool{false, true} {
			ctx, cancel := context.WithTimeout(t.Context(), time.Second)
			start := time.Now()
			got, err := promptly(ctx, func() bool { return needed }, func() (*int, error) {
				time.Sleep(time.Minute)
				return new(7), nil
			})
			cancel()
			if needed && (err != nil || *got != 7) || !needed && (!errors.Is(err, errAbandoned) || time.Since(start) > 3*time.Second) {
				t.Errorf("needed %t: got %v after %s", needed, err, time.Since(start))
			}
		}
	})
}

func TestOnlyASlowDefaultThresholdIsNoted(t *testing.T) {
	p := actors.Protocol{Algorithm: actors.PCSyncBB}
	if note := thresholdNote(p, 1000); !strings.Contains(note, "127 colluding") || !strings.Contains(note, "--threshold") || thresholdNote(p, 19) != "" {
		t.Errorf("got %q", note)
	}
	if p.Threshold = 100; thresholdNote(p, 1000) != "" {
		t.Error("a threshold that was asked for is noted")
	}
}
