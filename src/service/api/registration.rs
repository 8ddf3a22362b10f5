//! The request that registers a hypersurface or a variety.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use utoipa::ToSchema;
use uuid::Uuid;

use super::extract::{IdempotencyKey, parse_json};
use super::upload::Reading;
use crate::engine::arith::C64;
use crate::engine::limits::Limits;
use crate::engine::oracle::{LineChoice, Registration};
use crate::engine::system::{Image, Source};
use crate::engine::track::TrackerSettings;
use crate::engine::tropical::VarietyRegistration;
use crate::service::model::{JobKind, Origin, RegistrationSpec};
use crate::service::problem::Problem;
use crate::service::store::NewJob;

const MAX_NAME_CHARACTERS: usize = 200;
/// A drawn seed must survive clients that read every JSON number as a double.
const DRAWN_SEED_BITS: u32 = 53;

/// A variety X and a map from it. The hypersurface is the reduced union of the components of
/// codimension one in the closure of the image.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(examples(json!({
    "name": "sextic", "variables": ["x", "y", "t"],
    "equations": ["x*y*t-(x-y-t)^2+3*x+t", "x+y^2+t^2"], "eliminate": ["t"]
})))]
pub struct HypersurfaceRequest {
    #[schema(max_length = 200)]
    name: Option<String>,
    /// The unknowns of X. Required unless `witness_set` is given.
    variables: Option<Vec<String>>,
    /// Ordered `[name, expression]` pairs that later expressions may use.
    #[schema(value_type = Option<Vec<Vec<String>>>)]
    definitions: Option<Vec<(String, String)>>,
    /// They define X; none means the whole space.
    equations: Option<Vec<String>>,
    /// The variables that the projection forgets; the rest, in order, are the coordinates.
    eliminate: Option<Vec<String>>,
    /// Instead of `eliminate`: polynomial or rational expressions. With neither, X itself is
    /// the hypersurface.
    map: Option<Vec<String>>,
    /// Names for the entries of `map`.
    coordinates: Option<Vec<String>>,
    /// A point on X: take only the component through it.
    point: Option<Vec<Number>>,
    line: Option<LineRequest>,
    tracker: Option<TrackerRequest>,
    /// Instead of a system: a witness set exported earlier, which is verified.
    #[schema(value_type = Option<Object>)]
    witness_set: Option<Box<RawValue>>,
    /// The same request with the same seed gives the same answers. Drawn if absent.
    seed: Option<u64>,
}

/// A variety X and a map from it. The variety is the part of the closure of the image that lies
/// outside the coordinate hyperplanes. The fields are those of a hypersurface.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(examples(json!({"variables": ["x", "y", "z"], "equations": ["x+y+z+1", "x+2*y+3*z+4"]})))]
pub struct VarietyRequest {
    #[schema(max_length = 200)]
    name: Option<String>,
    variables: Option<Vec<String>>,
    #[schema(value_type = Option<Vec<Vec<String>>>)]
    definitions: Option<Vec<(String, String)>>,
    equations: Option<Vec<String>>,
    eliminate: Option<Vec<String>>,
    map: Option<Vec<String>>,
    coordinates: Option<Vec<String>>,
    tracker: Option<TrackerRequest>,
    /// Instead of a system: a variety's witness set exported earlier, which is verified.
    #[schema(value_type = Option<Object>)]
    witness_set: Option<Box<RawValue>>,
    seed: Option<u64>,
}

impl From<VarietyRequest> for HypersurfaceRequest {
    fn from(request: VarietyRequest) -> Self {
        Self {
            name: request.name,
            variables: request.variables,
            definitions: request.definitions,
            equations: request.equations,
            eliminate: request.eliminate,
            map: request.map,
            coordinates: request.coordinates,
            point: None,
            line: None,
            tracker: request.tracker,
            witness_set: request.witness_set,
            seed: request.seed,
        }
    }
}

/// A real number, or `[re, im]`.
#[derive(Deserialize, ToSchema)]
#[serde(
    untagged,
    expecting = "expected a number, a string such as \"-3/2\", or [re, im]"
)]
enum Number {
    Real(Real),
    Complex([Real; 2]),
}

/// A number, or a string such as `"-3/2"`.
#[derive(Deserialize, ToSchema)]
#[serde(untagged)]
enum Real {
    Float(f64),
    Text(String),
}

/// The line `a s - b`, on which coordinate i vanishes at its target `b[i] / a[i]`.
/// By default the targets are the roots of unity.
#[derive(Deserialize, ToSchema)]
#[serde(untagged, deny_unknown_fields)]
#[serde(
    expecting = "expected \"random\", {\"targets\": [...]} or {\"a\": [...], \"b\": [...]}, \
    each entry a number or [re, im]"
)]
enum LineRequest {
    Named(NamedLine),
    Targets { targets: Vec<Number> },
    Points { a: Vec<Number>, b: Vec<Number> },
}

#[derive(Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum NamedLine {
    Random,
    RootsOfUnity,
}

/// Settings of the path tracker. None needs tuning for a right answer.
#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct TrackerRequest {
    /// The largest relative predictor error of a step. Adaptive by default.
    #[schema(minimum = 1e-14, maximum = 1e-2)]
    tolerance: Option<f64>,
    /// The longest step in log t.
    #[schema(exclusive_minimum = 0)]
    max_step: Option<f64>,
    /// The steps allowed to one path.
    max_steps: Option<u32>,
    /// At most the server's limit, which is the default.
    #[schema(minimum = 53)]
    max_precision_bits: Option<u32>,
}

impl HypersurfaceRequest {
    /// Checks all that needs no tracking.
    pub fn into_job(
        mut self,
        kind: JobKind,
        file: Option<Reading>,
        key: IdempotencyKey,
        limits: &Limits,
    ) -> Result<NewJob, Problem> {
        let (name, asked_seed) = (self.name.take(), self.seed);
        if name
            .as_ref()
            .is_some_and(|name| name.chars().count() > MAX_NAME_CHARACTERS)
        {
            let detail = format!("a name has at most {MAX_NAME_CHARACTERS} characters");
            return Err(Problem::invalid("/name", detail));
        }
        let mut origin = match (&self.witness_set, kind) {
            (Some(document), JobKind::Variety) => Origin::VarietyWitnessSet(self.import(document)?),
            (Some(document), _) => Origin::WitnessSet(self.import(document)?),
            (None, JobKind::Variety) => {
                let Registration {
                    source,
                    tracker,
                    seed,
                    ..
                } = self.into_registration()?;
                Origin::Variety(Box::new(VarietyRegistration {
                    source,
                    tracker,
                    seed,
                }))
            }
            (None, _) => Origin::System(Box::new(self.into_registration()?)),
        };
        // Before the seed is drawn, or no request would repeat another.
        let request =
            serde_json::to_string(&(&name, asked_seed, &origin)).map_err(Problem::internal)?;
        let idempotency = key.with([request.as_str()]);

        let (seed, coordinates) = match &mut origin {
            Origin::System(registration) => {
                registration.seed = asked_seed.map_or_else(draw_seed, Ok)?;
                (registration.seed, registration.validate(limits)?)
            }
            Origin::Variety(registration) => {
                registration.seed = asked_seed.map_or_else(draw_seed, Ok)?;
                (registration.seed, registration.validate(limits)?)
            }
            Origin::WitnessSet(given) => (given.seed(), coordinates_of(given.source(), limits)?),
            Origin::VarietyWitnessSet(given) => {
                (given.seed(), coordinates_of(given.source(), limits)?)
            }
        };
        let ignored = asked_seed.filter(|&asked| asked != seed).map(|asked| {
            format!("The seed {asked} was ignored: an imported witness set keeps its own.")
        });
        let (format, warnings) = file
            .map(|file| (file.format.to_string(), file.warnings))
            .unzip();
        let spec = RegistrationSpec {
            name,
            seed,
            coordinates,
            format,
            warnings: warnings.into_iter().flatten().chain(ignored).collect(),
        };
        Ok(NewJob {
            id: Uuid::now_v7(),
            kind,
            spec: serde_json::to_string(&spec).map_err(Problem::internal)?,
            input: Some(serde_json::to_string(&origin).map_err(Problem::internal)?),
            questions: None,
            idempotency,
        })
    }

    fn import<T: DeserializeOwned>(&self, document: &RawValue) -> Result<T, Problem> {
        let others = [
            ("variables", self.variables.is_some()),
            ("definitions", self.definitions.is_some()),
            ("equations", self.equations.is_some()),
            ("eliminate", self.eliminate.is_some()),
            ("map", self.map.is_some()),
            ("coordinates", self.coordinates.is_some()),
            ("point", self.point.is_some()),
            ("line", self.line.is_some()),
            ("tracker", self.tracker.is_some()),
        ];
        if let Some((field, _)) = others.into_iter().find(|&(_, given)| given) {
            let detail = format!("a witness_set holds the whole system; leave out {field}");
            return Err(Problem::invalid(format!("/{field}"), detail));
        }
        parse_json(document.get().as_bytes(), "/witness_set")
    }

    fn into_registration(self) -> Result<Registration, Problem> {
        let variables = self.variables.ok_or_else(|| {
            Problem::invalid(
                "/variables",
                "variables is missing; list the unknowns, or give a witness_set",
            )
        })?;
        let image = match (self.eliminate, self.map, self.coordinates) {
            (Some(_), Some(_), _) => {
                return Err(Problem::invalid("/map", "give eliminate or map, not both"));
            }
            (_, None, Some(_)) => {
                let detail = "coordinates names the entries of a map; without one, leave it out";
                return Err(Problem::invalid("/coordinates", detail));
            }
            (None, Some(expressions), coordinates) => Image::Map {
                expressions,
                coordinates,
            },
            (Some(forgotten), None, None) => Image::Eliminate(forgotten),
            (None, None, None) => Image::Identity,
        };
        let line = match self.line {
            None | Some(LineRequest::Named(NamedLine::RootsOfUnity)) => LineChoice::RootsOfUnity,
            Some(LineRequest::Named(NamedLine::Random)) => LineChoice::Random,
            Some(LineRequest::Targets { targets }) => {
                LineChoice::Targets(vector(&targets, "/line/targets")?)
            }
            Some(LineRequest::Points { a, b }) => LineChoice::Points {
                a: vector(&a, "/line/a")?,
                b: vector(&b, "/line/b")?,
            },
        };
        let tracker = self.tracker.unwrap_or_default();
        Ok(Registration {
            source: Source {
                variables,
                definitions: self.definitions.unwrap_or_default(),
                equations: self.equations.unwrap_or_default(),
                image,
            },
            point: self
                .point
                .map(|point| vector(&point, "/point"))
                .transpose()?,
            line,
            tracker: TrackerSettings {
                tolerance: tracker.tolerance,
                max_step: tracker.max_step,
                max_steps: tracker.max_steps,
                max_precision_bits: tracker.max_precision_bits,
            },
            seed: 0,
        })
    }
}

fn coordinates_of(imported: &Source, limits: &Limits) -> Result<Vec<String>, Problem> {
    let system = Registration {
        source: imported.clone(),
        ..Registration::default()
    };
    system
        .validate(limits)
        .map_err(|error| Problem::from(error).at("/witness_set"))
}

fn draw_seed() -> Result<u64, Problem> {
    Ok(getrandom::u64().map_err(Problem::internal)? >> (u64::BITS - DRAWN_SEED_BITS))
}

fn vector(numbers: &[Number], pointer: &str) -> Result<Vec<C64>, Problem> {
    let read = |(index, number): (usize, &Number)| {
        let value = match number {
            Number::Real(re) => re.value().map(C64::from),
            Number::Complex([re, im]) => {
                re.value().zip(im.value()).map(|(re, im)| C64::new(re, im))
            }
        };
        let detail = "expected a finite number, such as 2, \"0.25\" or \"-3/2\"";
        value.ok_or_else(|| Problem::invalid(format!("{pointer}/{index}"), detail))
    };
    numbers.iter().enumerate().map(read).collect()
}

impl Real {
    fn value(&self) -> Option<f64> {
        let part = |text: &str| {
            text.trim()
                .parse::<f64>()
                .ok()
                .filter(|part| part.is_finite())
        };
        let value = match self {
            Self::Float(value) => *value,
            Self::Text(text) => match text.split_once('/') {
                Some((numerator, denominator)) => part(numerator)? / part(denominator)?,
                None => part(text)?,
            },
        };
        value.is_finite().then_some(value)
    }
}
