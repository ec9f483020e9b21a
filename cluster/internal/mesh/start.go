package mesh

import (
	"fmt"
	"sync"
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

// start starts a remote. The library panics on a busy port, and silences gRPC in the whole program.
func start(r *remote.Remote) (err error) {
	starting.Lock()
	defer starting.Unlock()
	if hosts := grpcLogger; hosts != nil {
		defer grpclog.SetLoggerV2(hosts)
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%v", cause)
		}
	}()
	r.Start()
	return nil
}
