//go:build !purego

package vector

import "golang.org/x/sys/cpu"

var wide = cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512VBMI && cpu.X86.HasAVX512GFNI && cpu.X86.HasBMI2

//go:noescape
func xorWide(dst, a, b []byte)

//go:noescape
func fillWide(dst []byte, value byte)

//go:noescape
func combineWide(dst, base, factors, rows []byte)

//go:noescape
func dotWide(dst, a, b []byte)

//go:noescape
func shuffleWide(dst, src, places []byte, pieces []piece)
