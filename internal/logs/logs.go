// Package logs sends Proto.Actor's logs to zerolog, without the messages that they would quote.
package logs

import (
	"context"
	"log/slog"
	"runtime"
	"strings"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	"github.com/rs/zerolog"
)

// NewSystem returns an actor system that logs through zerolog, and never logs a message's contents.
// With a nil logger it logs nothing.
func NewSystem(logger *zerolog.Logger) *actor.ActorSystem {
	handler := slog.DiscardHandler
	if logger != nil {
		handler = withoutMessages{zerolog.NewSlogHandler(*logger)}
	}
	return actor.NewActorSystem(
		actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return slog.New(handler) }),
		actor.WithDeadLetterThrottleCount(0),
		// The throttle keeps a goroutine for this long after a dead letter.
		actor.WithDeadLetterThrottleInterval(time.Millisecond),
	)
}

// withoutMessages drops the attribute in which Proto.Actor logs an actor message. The library's
// remote reports every peer that comes or goes, some as errors, so its lines count as debugging.
type withoutMessages struct{ slog.Handler }

func (h withoutMessages) Handle(ctx context.Context, record slog.Record) error {
	caller, _ := runtime.CallersFrames([]uintptr{record.PC}).Next()
	if strings.Contains(caller.Function, "protoactor-go/remote.") || strings.Contains(record.Message, "[DeadLetter]") {
		if record.Level = slog.LevelDebug; !h.Enabled(ctx, record.Level) {
			return nil
		}
	}
	kept := slog.NewRecord(record.Time, record.Level, record.Message, record.PC)
	record.Attrs(func(a slog.Attr) bool {
		if a.Key != "message" {
			kept.AddAttrs(a)
		}
		return true
	})
	return h.Handler.Handle(ctx, kept)
}
