package mesh

import (
	"fmt"
	"sync"
	"sync/atomic"
	_ "unsafe" // for go:linkname

	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc/grpclog"
)

// grpcLogger is the process's gRPC logger, which has a setter but no getter. With a release of
// gRPC that keeps it elsewhere, this is nil.
//
//go:linkname grpcLogger google.golang.org/grpc/grpclog/internal.LoggerV2Impl
var grpcLogger grpclog.LoggerV2

var starting sync.Mutex

// starter starts a remote. The library panics on a busy port, and silences gRPC in the whole program.
type starter struct {
	hosts atomic.Pointer[grpclog.LoggerV2]
}

// restore gives the host its logger back. That must happen before the server runs, which reads it.
// The library logs a line between the two, so this is the hook of the system's logger.
func (s *starter) restore() {
	if hosts := s.hosts.Swap(nil); hosts != nil {
		grpclog.SetLoggerV2(*hosts)
	}
}

func (s *starter) start(r *remote.Remote) (err error) {
	starting.Lock()
	defer starting.Unlock()
	if hosts := grpcLogger; hosts != nil {
		s.hosts.Store(&hosts)
		defer s.restore()
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	r.Start()
	return nil
}
