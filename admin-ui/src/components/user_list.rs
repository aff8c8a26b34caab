//! A page of Users, wherever they are listed.

use leptos::prelude::*;

use super::{
    list::{Column, Extent, Place, Row, Selection, Table},
    records::{link_badge, providers_of, user_badges, user_link},
    values::{mono, one_line, or_dash, when_or_never},
};
use crate::{
    api::people::{Labor, Link, LinkState, User, UserOrder, UserOrderField, UserPage},
    words::{has_come, local_day, local_time, midnight},
};

const ORDERS: [(&str, UserOrderField); 5] = [
    ("name", UserOrderField::Name),
    ("email", UserOrderField::Email),
    ("member", UserOrderField::MemberId),
    ("sign-in", UserOrderField::LastSignIn),
    ("end", UserOrderField::EndDate),
];

pub fn user_order(place: Place) -> Option<UserOrder> {
    let (field, descending) = place.order(&ORDERS)?;
    Some(UserOrder { field, descending })
}

#[derive(Clone, Copy)]
pub struct UserList {
    pub place: Place,
    pub selection: Option<Selection>,
    /// What each row ends with.
    pub action: Option<fn(&User) -> AnyView>,
}

impl UserList {
    pub fn at(place: Place) -> Self {
        Self {
            place,
            selection: None,
            action: None,
        }
    }

    pub fn view(self, page: &UserPage, nothing: AnyView) -> AnyView {
        let mut columns = vec![
            Column::sortable("Name", "name"),
            Column::sortable("Email", "email"),
            Column::sortable("Member", "member"),
            "Signs in with".into(),
            "Labors".into(),
            Column::sortable("Last sign-in", "sign-in"),
            Column::sortable("End date", "end"),
        ];
        columns.extend(self.action.map(|_| Column::from("Actions")));
        let table = Table::new(columns, page.nodes.iter().map(|user| self.row(user)))
            .sorted(self.place)
            .selectable(self.selection);
        let extent = Extent::of(&page.nodes, &page.page_info).among(page.total_count, "User");
        self.place.pages(extent, table.view(), nothing)
    }

    fn row(self, user: &User) -> Row {
        let name = view! {
            <span class="chips">
                {user_link(user.member_id, &user.name)}{user_badges(user.active, user.role)}
            </span>
        };
        let mut cells = vec![
            name.into_any(),
            one_line(&user.email),
            mono(user.member_id.to_string()),
            providers_of(user),
            labors_in_brief(user),
            last_sign_in(user),
            end_date(user),
        ];
        cells.extend(self.action.map(|action| action(user)));
        Row {
            item: Some((user.member_id, user.name.clone())),
            cells,
        }
    }
}

/// The Labor ID that counts most, and how many more they have. A link that is in trouble is named.
fn labors_in_brief(user: &User) -> AnyView {
    let mut links: Vec<&Link> = user.links.iter().collect();
    links.sort_by_key(|link| link.database.purpose);
    let (sound, troubled): (Vec<&Link>, Vec<&Link>) = links
        .into_iter()
        .partition(|link| link.target.state == LinkState::Linked);
    let labors: Vec<&Labor> = sound
        .iter()
        .filter_map(|link| link.target.labor.as_ref())
        .collect();
    let in_full: Vec<String> = labors
        .iter()
        .map(|labor| format!("{} {}", labor.database.name, labor.labor_id))
        .collect();

    let first = labors.first().map(|labor| {
        let more = (labors.len() > 1).then(|| format!(" +{}", labors.len() - 1));
        view! {
            <span class="nowrap" class:caution=!labor.active title=in_full.join(", ")>
                {mono(&labor.labor_id)}
                <span class="quiet">{more}</span>
            </span>
        }
    });
    let none = user.links.is_empty().then(|| or_dash(None));
    let troubles = troubled.into_iter().map(link_badge).collect_view();
    view! { <span class="chips">{first}{none}{troubles}</span> }.into_any()
}

fn last_sign_in(user: &User) -> AnyView {
    match &user.last_sign_in_at {
        Some(time) => {
            let day = Some(local_day(time)).filter(|day| *day != local_day(&midnight(0)));
            view! {
                <time datetime=time.0.clone() title=local_time(time)>
                    {day.unwrap_or_else(|| "today".to_owned())}
                </time>
            }
            .into_any()
        }
        None => when_or_never(&None),
    }
}

fn end_date(user: &User) -> AnyView {
    let Some(end) = &user.ends_at else {
        return or_dash(None);
    };
    let ended = if has_come(end) { "Ended " } else { "" };
    view! {
        <time class:fault=has_come(end) datetime=end.0.clone() title=local_time(end)>
            {ended}
            {local_day(end)}
        </time>
    }
    .into_any()
}
