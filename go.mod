module github.com/pcsyncbb/pcsyncbb

go 1.26.8
