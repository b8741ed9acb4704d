//! One text of each kind that tokens match.

use crate::project::Project;

pub struct Sample {
    pub extension: &'static str,
    /// What reports call a copy of it.
    pub name: &'static str,
    /// Each has the word `berth` once, where an edit changes one clause.
    pub text: &'static str,
    /// What opens and closes a comment.
    pub comment: [&'static str; 2],
}

impl Sample {
    pub fn path(&self, stem: &str) -> String {
        format!("{stem}.{}", self.extension)
    }

    pub fn edited(&self) -> String {
        self.text.replace("berth", "mooring")
    }

    pub fn project(&self, stems: &[&str]) -> Project {
        let project = Project::new(&[("clonecfg.toml", "")]);
        stems.iter().for_each(|stem| project.write(&self.path(stem), self.text));
        project
    }
}

const SLASHES: [&str; 2] = ["//", ""];

pub const INTERFACE: Sample = Sample {
    extension: "ts",
    name: "Crossing",
    comment: SLASHES,
    text: "export interface Crossing {
  vessel: Vessel;
  departsAt: Date;
  arrivesAt?: Date;
  laneMetres: number;
  passengers: Passenger[];
  berth: string;
  state: 'planned' | 'boarding' | 'sailed';
  fares: Record<Category, Money>;
  hazardousGoods: boolean;
  captain: CrewMember;
  weather?: Forecast;
  onCancel: (reason: Cause) => void;
}
",
};

pub const STYLES: Sample = Sample {
    extension: "scss",
    name: "<styles>",
    comment: ["/*", "*/"],
    text: ".timetable {
  display: grid;
  grid-template-columns: 4rem 1fr auto;
  gap: 12px 20px;
  border: 1px solid $harbour-blue;
  .berth {
    font-weight: 600;
    letter-spacing: 0.04em;
    color: darken($harbour-blue, 10%);
  }
  &:hover {
    background: $spray;
    transition: background 120ms ease-in;
  }
}
",
};

pub const SAMPLES: [Sample; 11] = [
    INTERFACE,
    STYLES,
    Sample {
        extension: "py",
        name: "Crossing",
        comment: ["#", ""],
        text: "@dataclass(frozen=True)
class Crossing:
    vessel: Vessel
    departs_at: datetime
    arrives_at: datetime | None
    lane_metres: float
    passengers: list[Passenger]
    berth: str
    fares: dict[Category, Decimal]
    hazardous_goods: bool = False
    captain: CrewMember = UNASSIGNED
    weather: Forecast | None = None
    remarks: tuple[Remark, ...] = ()
",
    },
    Sample {
        extension: "rs",
        name: "Refusal",
        comment: SLASHES,
        text: "#[derive(Debug, Clone)]
pub enum Refusal {
    TooDeep { draught: Metres, tide: Tide },
    TooLong(Metres),
    Occupied { berth: Number, until: Instant },
    NoPilot,
    Quarantine(Disease),
    UnpaidDues(Invoice),
    StormWarning { force: Beaufort },
    CustomsClosed(Holiday),
    MissingPapers(Vec<Certificate>),
    Sanctioned(Owner, Authority),
}
",
    },
    Sample {
        extension: "h",
        name: "FOR_EACH_FREE",
        comment: SLASHES,
        text: "#define FOR_EACH_FREE(harbour, quay, action) \\
    do { \\
        mutex_lock(&harbour->plan_lock); \\
        refresh_tides(harbour->gauge, clock_now()); \\
        for (quay = harbour->first; quay != NULL; quay = quay->next) \\
            if (quay->depth > LOW_WATER && !quay->reserved) \\
                action(quay->berth, harbour->context); \\
        harbour->visits += 1; \\
        trace_event(TRACE_PLAN, __LINE__); \\
        mutex_unlock(&harbour->plan_lock); \\
    } while (0)
",
    },
    Sample {
        extension: "java",
        name: "Tariffs",
        comment: SLASHES,
        text: "final class Tariffs {
    static final Map<String, Tariff> BY_CODE = Map.of(
        \"foot\", new Tariff(Deck.SALOON, 450, Season.ALL),
        \"bicycle\", new Tariff(Deck.STERN, 620, Season.SUMMER),
        \"car\", new Tariff(Deck.MAIN, 3900, Season.ALL),
        \"lorry\", new Tariff(Deck.LOWER, 11800, Season.WEEKDAYS),
        \"coach\", new Tariff(Deck.LOWER, 9400, Season.HOLIDAYS),
        \"berth\", new Tariff(Deck.CABINS, 7500, Season.NIGHTS),
        \"horse\", new Tariff(Deck.STALLS, 5200, Season.FAIRS));
    static final Duration LAST_BOARDING = Duration.ofMinutes(25);
    static final Currency CURRENCY = Currency.getInstance(\"NOK\");
}
",
    },
    Sample {
        extension: "sql",
        name: "<code>",
        comment: ["--", ""],
        text: "SELECT c.id, v.name, sum(b.lane_metres) AS booked,
       max(b.created_at) AS last_booking
FROM crossings c
JOIN vessels v ON v.id = c.vessel_id
LEFT JOIN bookings b ON b.crossing_id = c.id
WHERE c.departs_at > now() - interval '2 days'
  AND c.berth IS NOT NULL
  AND b.refunded_at IS NULL
GROUP BY c.id, v.name
HAVING sum(b.lane_metres) < v.capacity
ORDER BY c.departs_at DESC;
",
    },
    Sample {
        extension: "swift",
        name: "<code>",
        comment: SLASHES,
        text: "func board(_ queue: [Vehicle], onto deck: Deck) -> Manifest {
    var manifest = Manifest(deck: deck)
    for vehicle in queue.sorted(by: heaviestFirst) {
        guard deck.freeMetres >= vehicle.length else { continue }
        if vehicle.isHazardous && !deck.isOpen { throwBack(vehicle) }
        manifest.add(vehicle, lane: deck.bestLane(for: vehicle))
    }
    signal.lower(at: berth)
    logger.notice(\"boarded\", manifest.count)
    return manifest.sealed()
}
",
    },
    Sample {
        extension: "tf",
        name: "<code>",
        comment: ["#", ""],
        text: "resource \"aws_sqs_queue\" \"bookings\" {
  name                       = \"${var.stage}-bookings\"
  delay_seconds              = 15
  max_message_size           = 4096
  message_retention_seconds  = 86400
  visibility_timeout_seconds = local.worker_timeout * 6
  kms_master_key_id          = aws_kms_key.harbour.arn
  fifo_queue                 = true
  tags = {
    owner = \"berth\"
    stage = var.stage
    costs = \"ferries\"
  }
}
",
    },
    Sample {
        extension: "html",
        name: "<markup>",
        comment: ["<!--", "-->"],
        text: "<table class=\"timetable\">
  <caption>{{ route.title }}</caption>
  {% for crossing in crossings %}
  <tr data-state=\"{{ crossing.state }}\">
    <td><time datetime=\"{{ crossing.iso }}\">{{ crossing.departs|clock }}</time></td>
    <td>{{ crossing.berth }}</td>
    <td><a href=\"{{ crossing.url }}\" rel=\"nofollow\">Book a place</a><br></td>
    <td><progress max=\"100\" value=\"{{ crossing.load }}\"></progress></td>
  </tr>
  {% endfor %}
</table>
",
    },
    Sample {
        extension: "vue",
        name: "<markup>",
        comment: ["<!--", "-->"],
        text: "<template>
  <form class=\"booking\" @submit.prevent=\"reserve\">
    <RoutePicker v-model=\"route\" :ports=\"ports\" required />
    <DatePicker v-model=\"day\" :earliest=\"today\" />
    <select v-model=\"berth\">
      <option v-for=\"cabin in cabins\" :key=\"cabin.id\">{{ cabin.label }}</option>
    </select>
    <p v-if=\"soldOut\" role=\"alert\">This crossing is full</p>
    <button type=\"submit\" :disabled=\"busy\">Reserve for {{ price(total) }}</button>
  </form>
</template>
",
    },
];
