//go:build !headless

package window

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
)

// The tabs of the sidebar.
const (
	tabMatch    = "Match"
	tabParts    = "Parts"
	tabGuide    = "Guide"
	tabHoles    = "Holes"
	tabTexture  = "Texture"
	tabRig      = "Rig"
	tabModels   = "Models"
	tabEvaluate = "Evaluate"
)

// sidebar holds the panels, and shows one tab of them at a time.
type sidebar struct{ tabs *container.AppTabs }

func (s sidebar) add(name string, objects ...fyne.CanvasObject) {
	s.tabs.Append(container.NewTabItem(name, container.NewVScroll(container.NewPadded(container.NewVBox(objects...)))))
}

func (s sidebar) current() string { return s.tabs.Selected().Text }

func (s sidebar) show(name string) {
	for _, item := range s.tabs.Items {
		if item.Text == name {
			s.tabs.Select(item)
		}
	}
}

// tab is all that a panel knows of the sidebar: its own place there.
type tab struct {
	sidebar sidebar
	name    string
}

func (s sidebar) tab(name string) tab { return tab{s, name} }

func (t tab) isOpen() bool { return t.sidebar.current() == t.name }

func (t tab) open() { t.sidebar.show(t.name) }
