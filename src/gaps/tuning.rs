//! The tuned numbers of the search for likely fills. Costs are in nats.

/// For each visible byte that is read as a string or comment rather than as code: in a token that is typed whole, in one
/// that begins in a gap, and in one that goes on across a gap.
pub(super) const TYPED_PROSE: f32 = 1.5;
pub(super) const SWALLOWED_PROSE: f32 = 2.0;
pub(super) const CONTINUED_PROSE: f32 = 0.2;
/// A gap begins a comment or other ignored text.
pub(super) const NEW_COMMENT: f32 = 14.0;
/// An edge of a gap lies inside a word, or inside a sign.
pub(super) const SPLIT_WORD: f32 = 2.5;
pub(super) const SPLIT_SIGN: f32 = 4.5;
/// A token ends in the middle of a typed word, which the lexer would most likely read on.
pub(super) const HALVED_WORD: f32 = 20.0;
/// A gap changes the indentation that is typed before it.
pub(super) const NEW_INDENTATION: f32 = 4.0;
/// A gap breaks a line.
pub(super) const NEW_LINE: f32 = 1.5;
/// For each better match that the parser would have to refuse.
pub(super) const RIVAL: f32 = 4.0;
/// A piece is read in another mode than the one that the text before it seems to leave.
pub(super) const OTHER_MODE: f32 = 20.0;
/// A terminal of which no text is known.
pub(super) const UNSPELT: f32 = 50.0;

/// A fill goes on after it has finished a half-typed token.
pub(super) const MORE_THAN_ENDING: f32 = 5.0;
/// What each token of a fill costs at the least, and besides its likelihood.
pub(super) const CHEAPEST_TOKEN: f32 = 1.0;
pub(super) const WRITTEN_TOKEN: f32 = 0.4;
/// A fill has a name or a value, which is a guess wherever its text comes from.
pub(super) const GUESSED_TOKEN: f32 = 1.0;
/// The most that a closing bracket costs. That short lists are rare is no reason to make one longer.
pub(super) const DEAREST_CLOSER: f32 = 3.0;
/// A fill opens a bracket right inside another.
pub(super) const TOWER: f32 = 2.5;
/// The most that the spacing at an edge of a gap costs, and the cost of spaces that an empty fill leaves side by side.
pub(super) const ODD_SPACING: f32 = 4.0;
pub(super) const DOUBLED_SPACE: f32 = 5.0;

/// A name that the text does not have: one that is typed, and one that a fill makes up.
pub(super) const UNKNOWN_NAME: f32 = 12.0;
pub(super) const INVENTED_PART: f32 = 5.0;
/// A whole token that is made up costs this more than its weight says.
pub(super) const INVENTED_TOKEN: f32 = 1.0;
/// What a filling of holes costs more if something in it is made up, so that the names near by come first.
pub(super) const INVENTED_FILLING: f32 = 2.0;
/// A keyword that may also be a name, which the token model sees more often as that.
pub(super) const SOFT_KEYWORD: f32 = 3.0;
/// The share of its names' cost that the first result of a shape pays, and what each further one pays besides.
pub(super) const FIRST_OF_SHAPE: f32 = 0.3;
pub(super) const REPEATED_SHAPE: f32 = 0.3;

/// The weight of one occurrence of a name is 1 at the gap, and half that so many bytes away.
pub(super) const NEAR_BYTES: f32 = 150.0;
/// It is multiplied by these: if it comes after the gap, if it belongs to another function, if it is a member and the gap
/// takes none or the other way round, if it is a member of something else, and if it is right beside the gap.
pub(super) const LATER: f32 = 0.6;
pub(super) const OTHER_SCOPE: f32 = 0.03;
pub(super) const OTHER_USE: f32 = 0.03;
pub(super) const OTHER_OWNER: f32 = 0.1;
pub(super) const JUST_USED: f32 = 0.4;
/// And by these if it has the gap's nearest neighbour on one side, and the nearest two.
pub(super) const SAME_NEIGHBOUR: f32 = 2.0;
pub(super) const SAME_NEIGHBOURS: f32 = 3.0;
/// A name that is called at the gap or at the occurrence, and not at the other.
pub(super) const OTHER_CALL: f32 = 0.15;
/// A name that a field or an argument of the same name is set to, or the other way round.
pub(super) const OWN_NAME: f32 = 6.0;
/// A name that is bound before the gap and never used.
pub(super) const UNUSED: f32 = 5.0;
/// The weights of one of the caller's symbols, of a word outside an excerpt, of a terminal's own spelling and of a
/// made-up name, beside which an occurrence at the gap weighs 1.
pub(super) const SYMBOL: f32 = 0.5;
pub(super) const FAR_WORD: f32 = 0.003;
pub(super) const SPELLING: f32 = 0.3;
pub(super) const INVENTED: f32 = 0.05;
/// The weight of an occurrence of a string or number, against that of a name.
pub(super) const LITERAL: f32 = 0.15;
/// How much the token model's view of a name's class counts.
pub(super) const CLASS_TRUST: f32 = 0.5;
/// The weights of a name's occurrences are added up, and raised to this power.
pub(super) const REPETITION: f32 = 0.8;
/// A known word costs at most this, and a share of its full cost that keeps the unlikely ones in order.
pub(super) const DEAREST_KNOWN: f32 = 8.0;
pub(super) const LAST_WORD: f32 = 0.02;

/// A result that hides typed text in a new string or comment is listed only if it is this close to the best.
pub(super) const SWALLOWING_MARGIN: f32 = 3.0;
/// What the chart charges for each token of a fill, besides its rarity.
pub(super) const CHART_TOKEN: f32 = 1.0;
