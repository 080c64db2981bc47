//go:build !headless && !windows

package chooser

func prepareThread() (release func()) { return func() {} }
