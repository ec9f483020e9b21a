//go:build !amd64 || purego

package gf256

const fastest = portable

func (path) mulAdd(dst, src []byte, c byte) { mulAddPortable(dst, src, c) }

func (path) mulVec(dst, a, b []byte) { mulVecPortable(dst, a, b) }

func (path) mulBlocks(dst, x []byte, block *[16]byte) { mulBlocksPortable(dst, x, block) }
