// Package logs makes our actor systems. They log through zerolog, without the messages that Proto.Actor would quote.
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
func NewSystem(logger *zerolog.Logger) *actor.ActorSystem { return NewHookedSystem(logger, func() {}) }

// NewHookedSystem is NewSystem with a function that is called before each line, written or not.
func NewHookedSystem(logger *zerolog.Logger, hook func()) *actor.ActorSystem {
	handler := slog.DiscardHandler
	if logger != nil {
		handler = withoutMessages{zerolog.NewSlogHandler(*logger)}
	}
	system := actor.NewActorSystem(
		actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger { return slog.New(hooked{handler, hook}) }),
		actor.WithDeadLetterThrottleCount(0),
		// The throttle keeps a goroutine for this long after a dead letter.
		actor.WithDeadLetterThrottleInterval(time.Millisecond),
	)
	narrowRegistry(system)
	return system
}

type hooked struct {
	slog.Handler
	hook func()
}

func (h hooked) Enabled(ctx context.Context, level slog.Level) bool {
	h.hook()
	return h.Handler.Enabled(ctx, level)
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
