package cli

import (
	"context"
	"errors"
	"time"
)

// patience is how long a command waits for its work after a timeout or Ctrl-C.
const patience = 1300 * time.Millisecond

var errAbandoned = errors.New("the work did not end in time")

// promptly returns what work does. Reading and splitting a large problem cannot be interrupted, so
// soon after ctx ends it gives errAbandoned and leaves the work behind, unless its end is needed.
func promptly[T any](ctx context.Context, needed func() bool, work func() (*T, error)) (*T, error) {
	var result *T
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		result, err = work()
	}()
	select {
	case <-done:
	case <-ctx.Done():
		select {
		case <-done:
		case <-time.After(patience):
			if !needed() {
				return nil, errAbandoned
			}
			<-done
		}
	}
	return result, err
}
