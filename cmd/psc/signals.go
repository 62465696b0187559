package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// repeatWindow is how long further signals count as the first one. timeout(1)
// signals both psc and its process group, so one request can arrive twice.
const repeatWindow = time.Second

// untilSignal returns a context that the first signal ends, which asks for the
// answer so far. A later interrupt or SIGTERM ends the process.
func untilSignal() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	requests := make(chan os.Signal, 1)
	signal.Notify(requests, os.Interrupt, syscall.SIGTERM)
	// Asking for hang-ups would undo nohup.
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(requests, syscall.SIGHUP)
	}
	// A closed pipe must come back as an error, so that temporary files are removed.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	go func() {
		<-requests
		cancel()
		time.Sleep(repeatWindow)
		signal.Reset(os.Interrupt, syscall.SIGTERM)
	}()
	return ctx
}
