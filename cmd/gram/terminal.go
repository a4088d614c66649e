package main

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"
)

// A stream is standard output or standard error. It keeps its first error.
type stream struct {
	w                io.Writer
	terminal, colour bool
	err              error
}

func newStream(f *os.File) *stream {
	info, err := f.Stat()
	terminal := err == nil && info.Mode()&os.ModeCharDevice != 0 && os.Getenv("TERM") != "dumb"
	return &stream{w: f, terminal: terminal, colour: terminal && os.Getenv("NO_COLOR") == ""}
}

func (s *stream) Write(p []byte) (n int, err error) {
	if s.err == nil {
		n, s.err = s.w.Write(p)
	}
	return n, s.err
}

func (s *stream) print(text string) { _, _ = io.WriteString(s, text) }

func (s *stream) linef(format string, args ...any) { s.print(fmt.Sprintf(format, args...) + "\n") }

// The parameters of ANSI's "select graphic rendition".
const (
	red    = "1;31"
	green  = "1;32"
	yellow = "1;33"
)

func (s *stream) paint(colour, text string) string {
	if !s.colour {
		return text
	}
	return "\x1b[" + colour + "m" + text + "\x1b[0m"
}

// A progress shows on a terminal what is going on, once that has taken a while.
type progress struct {
	mu    sync.Mutex
	stage string
	stop  func()
}

// show names the work at hand. Call end before printing anything else.
func (p *progress) show(out *stream, stage string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.stage = stage; p.stop != nil || !out.terminal {
		return
	}
	var running sync.WaitGroup
	done := make(chan struct{})
	running.Go(func() { p.tick(out, done) })
	p.stop = func() {
		close(done)
		running.Wait()
	}
}

func (p *progress) tick(out *stream, done <-chan struct{}) {
	const clearLine = "\r\x1b[K"
	start, erase := time.Now(), ""
	for {
		select {
		case <-done:
			out.print(erase)
			return
		case <-time.After(500 * time.Millisecond):
			p.mu.Lock()
			out.print(fmt.Sprintf("%s%s (%.0f s)", clearLine, p.stage, time.Since(start).Seconds()))
			p.mu.Unlock()
			erase = clearLine
		}
	}
}

func (p *progress) end() {
	if p.stop != nil {
		p.stop()
		p.stop = nil
	}
}
