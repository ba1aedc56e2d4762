//! Work on other machines. A [`Cluster`] only moves things and calls [`answer`] and [`merge`]: all that the model needs
//! is decided here, in the same code as in memory, and every task can be run again with the same result.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};

use netplace::generate::Social;
use netplace::internal::{
    Dropped, Method, Numbering, Ruler, Selection, Strings, Sweep, SweepRuns, Tally, TieStore, Visitor, simplify,
};
use netplace::{
    Embedder, Embedding, Ensemble, Error, Homes, Households, Label, Labels, Model, Monitor, Network, Networks, Places,
    Result, Settler, Settling, Tie,
};
use netplace_io::collect::twins::{Twins, usual_spelling};
use netplace_io::collect::{labels_of, part_of};
use netplace_io::notices::{Notice, Notices};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// What moves tasks between machines.
pub trait Cluster: Send + Sync {
    /// How many tasks can run at once.
    fn slots(&self) -> Result<usize>;
    /// Whether the social network is in parts on the workers.
    fn holds_network(&self) -> bool;
    /// Sends each worker what all later questions are about, once.
    fn share(&self, setting: Parcel) -> Result<()>;
    /// [`answer`]s `question` for each of `subjects`, or with none for each part of the network, and [`merge`]s the
    /// replies in order.
    fn ask(&self, question: Parcel, subjects: Option<Vec<Parcel>>) -> Result<Vec<u8>>;
    /// Replaces the parts: [`deal`]s each into as many pieces as there will be, and [`gather`]s like pieces.
    fn shuffle(&self) -> Result<()>;
}

#[derive(Serialize, Deserialize)]
pub enum Drawn {
    Fixed(Network),
    Redrawn(Social, u64),
}

impl From<Networks<'_>> for Drawn {
    fn from(networks: Networks) -> Self {
        match networks {
            Networks::Redrawn(social, seed) => Drawn::Redrawn(social.clone(), seed),
            Networks::Fixed(network) => Drawn::Fixed(network.clone()),
            _ => unreachable!("jobs make no other kind"),
        }
    }
}

/// A way of placing people, as it travels.
#[derive(Serialize, Deserialize)]
pub enum Plan {
    PapersRule(Model, Option<Households>),
    Settling(Box<Settling>),
    Given(Homes),
}

impl Plan {
    fn on(&self, places: &Places) -> Result<Box<dyn Method>> {
        Ok(match self {
            Plan::PapersRule(model, households) => Box::new(papers_rule(places, *model, households.clone())?),
            Plan::Settling(settling) => Box::new(Settler::new(places, Settling::clone(settling))?),
            Plan::Given(homes) => Box::new(homes.clone()),
        })
    }
}

pub(crate) fn papers_rule(places: &Places, model: Model, households: Option<Households>) -> Result<Embedder> {
    let embedder = Embedder::new(places, model)?;
    Ok(match households {
        Some(households) => embedder.with_households(households),
        None => embedder,
    })
}

/// Anything that goes to a worker, or stays on one.
#[derive(Serialize, Deserialize)]
pub enum Parcel {
    // Settings.
    Nothing,
    Runs(Drawn),
    Labels(Arc<Labels>),
    // Questions.
    Embed(Places, Plan),
    Sweep(Sweep, #[serde(skip)] OnceLock<Ruler>),
    Survey,
    Count,
    Select {
        selection: Selection,
        seed: u64,
        run: u32,
    },
    Tally(Embedding),
    // Subjects.
    Range(Range<u32>),
    /// A part as it was read, with labels of its own.
    Part(Network, Dropped, Notices),
    /// A part after the shuffle: it shares no tie with another, and its ends are indices among all labels.
    Ties(Vec<Tie>, Dropped),
}

type Survey = (Arc<Labels>, Dropped, Notices);

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("writing to memory cannot fail")
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|_| mismatch())
}

fn mismatch() -> Error {
    Error::Storage("data from another process cannot be read; install the same version of netplace everywhere".into())
}

/// Twins are merged, as they are where one machine reads all parts.
fn union<'a>(labels: impl Iterator<Item = Label<'a>>) -> Result<Arc<Labels>> {
    let merged = labels_of(labels).and_then(|all| match Twins::among(&all) {
        Some(twins) => labels_of(twins.merged(&all)),
        None => Ok(all),
    });
    merged.map_err(|error| Error::Storage(error.to_string()))
}

pub fn answer(setting: &Parcel, question: &Parcel, subject: &Parcel) -> Result<Vec<u8>> {
    let monitor = Monitor::default();
    let networks = match setting {
        Parcel::Runs(Drawn::Fixed(network)) => Ok(network.into()),
        Parcel::Runs(Drawn::Redrawn(social, seed)) => Ok(Networks::Redrawn(social, *seed)),
        _ => Err(mismatch()),
    };
    Ok(match (setting, question, subject) {
        (_, Parcel::Embed(places, plan), Parcel::Range(runs)) => {
            encode(&Ensemble::gather(&*plan.on(places)?, networks?, runs.clone(), &monitor)?)
        }
        (_, Parcel::Sweep(sweep, ruler), Parcel::Range(runs)) => encode(&sweep.simulate(
            networks?,
            ruler.get_or_init(|| Ruler::new(&sweep.places)),
            runs.clone(),
            &monitor,
        )?),
        (_, Parcel::Survey, Parcel::Part(network, dropped, notices)) => encode(&(network.labels(), dropped, notices)),
        (_, Parcel::Count, Parcel::Ties(ties, dropped)) => encode(&(ties.len() as u64, dropped)),
        (Parcel::Labels(labels), Parcel::Select { selection, seed, run }, Parcel::Ties(ties, _)) => {
            let selected = Mutex::new(Vec::new());
            selection.apply(ties, &|more| selected.lock().expect("one thread").extend_from_slice(more));
            let mut selected = selected.into_inner().expect("one thread");
            selection.condense(&mut selected, labels, *seed, *run);
            encode(&selected)
        }
        (_, Parcel::Tally(embedding), Parcel::Ties(ties, _)) => encode(&Tally::of_stream(embedding, |visit| {
            for chunk in ties.chunks(1 << 16) {
                visit(chunk);
            }
            Ok(())
        })?),
        _ => return Err(mismatch()),
    })
}

/// Joins the replies to one question, which come in the order of their subjects.
pub fn merge(setting: &Parcel, question: &Parcel, replies: &[&[u8]]) -> Result<Vec<u8>> {
    fn fold<T: Serialize + DeserializeOwned>(replies: &[&[u8]], add: impl Fn(&mut T, T)) -> Result<Vec<u8>> {
        let mut all = decode(replies.first().ok_or_else(mismatch)?)?;
        for reply in &replies[1..] {
            add(&mut all, decode(reply)?);
        }
        Ok(encode(&all))
    }
    match (setting, question) {
        (_, Parcel::Embed(..)) => fold(replies, Ensemble::merge),
        (_, Parcel::Sweep(..)) => fold(replies, SweepRuns::merge),
        (_, Parcel::Tally(_)) => fold(replies, Tally::merge),
        (_, Parcel::Count) => fold(replies, |all: &mut (u64, Dropped), more| *all = (all.0 + more.0, all.1 + more.1)),
        (Parcel::Labels(labels), Parcel::Select { selection, seed, run }) => {
            fold(replies, |all: &mut Vec<Tie>, more| {
                all.extend(more);
                selection.condense(all, labels, *seed, *run);
            })
        }
        (_, Parcel::Survey) => {
            let surveys: Vec<Survey> = replies.iter().map(|reply| decode(reply)).collect::<Result<_>>()?;
            let labels = union(surveys.iter().flat_map(|survey| survey.0.iter()))?;
            let notices: BTreeSet<Notice> = surveys.iter().flat_map(|survey| survey.2.clone()).collect();
            let dropped = surveys.iter().fold(Dropped::default(), |sum, survey| sum + survey.1);
            Ok(encode(&(labels, dropped, notices.into_iter().take(8).collect::<Notices>())))
        }
        _ => Err(mismatch()),
    }
}

/// Renumbers a part and splits it so that all copies of a tie, in any part, land in the same piece.
pub fn deal(setting: &Parcel, part: &Parcel, count: usize) -> Result<Vec<Vec<u8>>> {
    let (Parcel::Labels(labels), Parcel::Part(network, ..)) = (setting, part) else { return Err(mismatch()) };
    let find = |label: Label| labels.find(label).or_else(|| labels.find(&usual_spelling(&label.to_string())?[..]));
    let indices: Option<Vec<u32>> =
        network.labels().iter().map(|label| find(label).map(|index| index as u32)).collect();
    let indices = indices
        .ok_or_else(|| Error::Storage("a part of the network changed while it was being read; run again".into()))?;
    let mut pieces: Vec<Vec<Tie>> = vec![Vec::new(); count];
    for tie in network.ties() {
        let tie = tie.map(|end| indices[end as usize]);
        pieces[part_of(tie, count)].push(tie);
    }
    Ok(pieces.iter().map(encode).collect())
}

pub fn gather(setting: &Parcel, pieces: &[&[u8]]) -> Result<Parcel> {
    let Parcel::Labels(labels) = setting else { return Err(mismatch()) };
    let (ties, dropped) =
        simplify(pieces.iter().map(|piece| decode(piece)).collect::<Result<_>>()?, &Numbering::identity(labels.len()));
    Ok(Parcel::Ties(ties, dropped))
}

/// Spreads `runs` runs over the workers.
pub(crate) fn spread_runs<T: DeserializeOwned>(
    cluster: &dyn Cluster,
    networks: Networks,
    question: Parcel,
    runs: u32,
) -> Result<T> {
    // A reply is as large as the table of ties, so each slot gets one long task.
    let (tasks, runs) = (cluster.slots()?.clamp(1, runs as usize) as u64, u64::from(runs));
    let ranges = (0..tasks).map(|task| Parcel::Range((task * runs / tasks) as u32..((task + 1) * runs / tasks) as u32));
    cluster.share(Parcel::Runs(networks.into()))?;
    decode(&cluster.ask(question, Some(ranges.collect()))?)
}

/// A network whose ties stay on the workers.
pub(crate) struct Remote<'a> {
    cluster: &'a dyn Cluster,
    pub(crate) labels: Arc<Labels>,
    count: u64,
    pub(crate) dropped: Dropped,
    pub(crate) notices: Notices,
    seed: u64,
    /// The run whose stars are being settled.
    run: AtomicU32,
}

impl<'a> Remote<'a> {
    /// `listed` are more nodes, which need not have ties.
    pub(crate) fn new(cluster: &'a dyn Cluster, seed: u64, listed: Option<&Strings>) -> Result<Self> {
        cluster.share(Parcel::Nothing)?;
        let (mut labels, within_parts, notices): Survey = decode(&cluster.ask(Parcel::Survey, None)?)?;
        if let Some(listed) = listed {
            labels = union(labels.iter().chain(listed.iter().map(Label::from)))?;
        }
        if labels.is_empty() {
            return Err(Error::Unanswerable(
                "no part of the network has a node in it; check that it was saved whole".into(),
            ));
        }
        cluster.share(Parcel::Labels(labels.clone()))?;
        cluster.shuffle()?;
        let (count, across_parts): (u64, Dropped) = decode(&cluster.ask(Parcel::Count, None)?)?;
        Ok(Self { cluster, labels, count, dropped: within_parts + across_parts, notices, seed, run: 0.into() })
    }

    pub(crate) fn begin_run(&self, run: u32) {
        self.run.store(run, Relaxed);
    }
}

impl TieStore for Remote<'_> {
    fn node_labels(&self) -> &Labels {
        &self.labels
    }

    fn tie_count(&self) -> u64 {
        self.count
    }

    fn select(&self, selection: &Selection, take: Visitor) -> Result<()> {
        let question = Parcel::Select { selection: selection.clone(), seed: self.seed, run: self.run.load(Relaxed) };
        let selected: Vec<Tie> = decode(&self.cluster.ask(question, None)?)?;
        for ties in selected.chunks(2048) {
            take(ties);
        }
        Ok(())
    }

    fn tally(&self, embedding: &Embedding) -> Result<Tally> {
        decode(&self.cluster.ask(Parcel::Tally(embedding.clone()), None)?)
    }
}
