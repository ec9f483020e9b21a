# Six firms are building a wind farm. Each must host one review meeting next week, and
# picks its day. Together they want the cheapest week, in thousands of euros.
#
# A shared spreadsheet would find it, but the costs give too much away: they show who
# is short of cash, who is behind with the work, and who talks to whom. These firms
# negotiate prices with each other, so none will hand its costs over.
#
# In the protocol, an agent gets only the tables that name its own variable. This file
# holds all of them so that one command can play every firm:
#
#   pcsyncbb solve configs/meetings.yaml
#
# docs/privacy.md says what the agents do learn.

name: wind farm reviews
objective: min

domains:
  day:
    values: [Mon, Tue, Wed, Thu, Fri]

# One decision for each firm: the day of its meeting.
variables:
  designer: {domain: day}
  foundry: {domain: day}
  shipper: {domain: day}
  builder: {domain: day}
  insurer: {domain: day}
  bank: {domain: day}

agents: [designer_firm, foundry_firm, shipper_firm, builder_firm, insurer_firm, bank_firm]

# Under "values", each line is a cost and the days that have it, separated by "|".
constraints:
  # Each of these six tables is known to one firm.

  # The designer pitches to a rival project on Tuesday and Wednesday.
  designer_diary:
    type: extensional
    variables: designer
    values:
      0: Thu | Fri
      2: Mon
      9: Tue | Wed

  # The foundry's castings are late. An early visit would show it, and trigger a penalty.
  foundry_diary:
    type: extensional
    variables: foundry
    values:
      0: Fri
      1: Thu
      4: Wed
      14: Tue
      20: Mon

  # The shipper's vessel lies idle from Thursday. A customer who knew would ask for a discount.
  shipper_diary:
    type: extensional
    variables: shipper
    values:
      0: Thu | Fri
      6: Wed
      8: Mon | Tue

  # The builder is short of cash, and is paid only after its review.
  builder_diary:
    type: extensional
    variables: builder
    values:
      0: Mon
      3: Tue
      6: Wed
      9: Thu
      12: Fri

  # The insurer's surveyors are at an accident site until Wednesday.
  insurer_diary:
    type: extensional
    variables: insurer
    values:
      0: Thu
      1: Wed | Fri
      7: Mon | Tue

  # The bank's credit committee sits on Wednesday. A later meeting needs a special sitting.
  bank_diary:
    type: extensional
    variables: bank
    values:
      0: Tue
      2: Mon
      5: Thu | Fri
      8: Wed

  # Each of the rest is known to two firms. Days that are not listed cost the default.

  # The drawings should be approved before the castings are inspected.
  drawings_before_castings:
    type: extensional
    variables: [designer, foundry]
    default: 10
    values:
      0: Mon Tue | Mon Wed | Mon Thu | Mon Fri | Tue Wed | Tue Thu | Tue Fri | Wed Thu | Wed Fri | Thu Fri

  # Transport is best planned on the day after the inspection.
  castings_before_transport:
    type: extensional
    variables: [foundry, shipper]
    default: 8
    values:
      0: Mon Tue | Tue Wed | Wed Thu | Thu Fri
      3: Mon Mon | Tue Tue | Wed Wed | Thu Thu | Fri Fri

  # The same engineers attend both meetings, so one day for both means hiring cover.
  shared_engineers:
    type: extensional
    variables: [designer, builder]
    default: 0
    values:
      15: Mon Mon | Tue Tue | Wed Wed | Thu Thu | Fri Fri

  # One trip to the port serves both meetings.
  port_visit:
    type: extensional
    variables: [shipper, insurer]
    default: 4
    values:
      0: Mon Mon | Tue Tue | Wed Wed | Thu Thu | Fri Fri

  # The bank wants the builder's report first.
  report_before_loan:
    type: extensional
    variables: [builder, bank]
    default: 9
    values:
      0: Mon Tue | Mon Wed | Mon Thu | Mon Fri | Tue Wed | Tue Thu | Tue Fri | Wed Thu | Wed Fri | Thu Fri

  # The bank is advising on a sale of the foundry, and the two want to meet on the side.
  # They would rather that nobody knew this table exists.
  takeover_talks:
    type: extensional
    variables: [foundry, bank]
    default: 6
    values:
      0: Mon Mon | Tue Tue | Wed Wed | Thu Thu | Fri Fri
