module github.com/gram/gram/bench

go 1.26.0

replace github.com/gram/gram => ../

require (
	github.com/alecthomas/participle/v2 v2.1.4
	github.com/klauspost/compress v1.20.5
	github.com/gram/gram v0.0.0
	github.com/yuin/gopher-lua v1.1.2
)

require (
	golang.org/x/exp v0.0.0-20261121134650-e1094eeca1b5 // indirect
	golang.org/x/tools v0.53.0 // indirect
)

tool golang.org/x/tools/cmd/goyacc
