//go:build !headless && linux

package window

import (
	"errors"
	"io"
	"log"
	"os"
	"path/filepath"
	"testing"

	"fyne.io/fyne/v2"

	"meshmatch/app/internal/xscreen"
)

// application and screen are nil where the real window cannot be tested.
var (
	application fyne.App
	screen      *xscreen.Screen
)

// TestMain runs Fyne on the main thread and the tests beside it.
func TestMain(m *testing.M) {
	if xscreen.Missing() != nil {
		m.Run()
		return
	}
	home, err := os.MkdirTemp("", "meshmatch-window")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(home)
	if screen, err = xscreen.Start(home); err != nil {
		log.Panic(err)
	}
	defer screen.Stop()
	for name, value := range map[string]string{"DISPLAY": screen.Display, "XDG_CONFIG_HOME": filepath.Join(home, "config")} {
		if err := os.Setenv(name, value); err != nil {
			log.Panic(err)
		}
	}
	application = newApplication("test")
	application.NewWindow("keeps the application alive between tests")
	application.Lifecycle().SetOnStarted(func() {
		go func() {
			m.Run()
			log.SetOutput(io.Discard) // Fyne complains when its settings folder goes
			fyne.Do(application.Quit)
		}()
	})
	application.Run()
}

func TestNoDisplayIsExplained(t *testing.T) {
	t.Setenv("DISPLAY", "")
	if err := Run(nil, "test"); !errors.Is(err, errNoDisplay) {
		t.Errorf("the error is %v", err)
	}
}
