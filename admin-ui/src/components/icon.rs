//! The icons, each one outline.

use leptos::prelude::*;

#[derive(Clone, Copy)]
pub enum Icon {
    Arrows,
    Clipboard,
    Clock,
    Code,
    Database,
    Flag,
    Hat,
    Home,
    Inbox,
    Key,
    Menu,
    Person,
    PersonPlus,
    Play,
    Pulse,
    Search,
    Shield,
    Sliders,
    Twins,
    Upload,
    Window,
}

impl Icon {
    pub fn view(self) -> impl IntoView {
        let outline = match self {
            Self::Arrows => "M3 7h13l-3-3M17 13H4l3 3",
            Self::Clipboard => "M7 4H4.5v13.5h11V4H13M7 2.5h6v3H7zM7.5 11.5l2 2 3-4",
            Self::Clock => "M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14zM10 6v4l3 2",
            Self::Database => {
                "M4 5c0-2.7 12-2.7 12 0s-12 2.7-12 0v10c0 2.7 12 2.7 12 0V5M4 10c0 2.7 12 2.7 12 0"
            }
            Self::Hat => "M2.5 13h15v3h-15zM4 13a6 7 0 0 1 12 0M8.5 9V4.5h3V9",
            Self::Flag => "M5 17.5V3M5 4h10.5L13 7.5l2.5 3.5H5",
            Self::Twins => "M3 3h9.5v9.5H3zM7.5 15v2H17V7.5h-2",
            Self::Home => "M3 9l7-6 7 6v8h-5v-5H8v5H3z",
            Self::Inbox => "M3 11l2-7h10l2 7v5H3zM3 11h4l1 2h4l1-2h4",
            Self::Key => "M6.5 10a3.5 3.5 0 1 0 0 7 3.5 3.5 0 0 0 0-7zM9 11l7.5-7.5M14 6l2.5 2.5",
            Self::Menu => "M3 5h14M3 10h14M3 15h14",
            Self::Person => "M10 3a3.3 3.3 0 1 0 0 6.6A3.3 3.3 0 0 0 10 3zM3.5 17c1-6 12-6 13 0",
            Self::PersonPlus => {
                "M8 3.5a3 3 0 1 0 0 6 3 3 0 0 0 0-6zM2.5 17c.8-5.5 10.2-5.5 11 0M16 6.5v5M13.5 9h5"
            }
            Self::Code => "M7 5l-4.5 5L7 15M13 5l4.5 5-4.5 5",
            Self::Window => "M3 4h14v12H3zM3 8h14",
            Self::Play => "M6 3.5l10 6.5-10 6.5z",
            Self::Pulse => "M2 10h4l2.5-6 3 12 2.5-6h4",
            Self::Search => "M9 3.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11zM13 13l4 4",
            Self::Shield => "M10 2.5l6 2.5v5c0 4-3 6.5-6 7.5-3-1-6-3.5-6-7.5V5zM7.5 10l2 2 3-4",
            Self::Sliders => "M3 6h14M3 14h14M7 3.5v5M13 11.5v5",
            Self::Upload => "M10 13V3.5M6.5 7L10 3.5 13.5 7M3.5 13v4h13v-4",
        };
        view! {
            <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
                <path d=outline />
            </svg>
        }
    }
}
