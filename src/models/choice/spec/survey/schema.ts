// The blocks that only a survey has, and the join that can take its design.
import { dataBlock, joinBlock, shapingKeys } from '../../../../language/data-block';
import { readingKeys } from '../../../../language/reading-keys';
import { block, optional, required, withDefault } from '../../../../language/schema';
import { column, flag, listOf, number, option, text } from '../../../../language/value-types';
import { MEASURES } from '../../model/survey/products';
import { joinDesign } from './design';
import { nameLevels } from './level-names';

const { unpivot, namesTo, valuesTo } = shapingKeys;

export const designJoin = block({
  ...joinBlock,
  help: `${joinBlock.help} A survey’s design gives each task a row for every profile that it showed.`,
  keys: { ...joinBlock.keys, unpivot, namesTo, valuesTo },
  combine: joinDesign,
});

export const surveyBlocks = {
  levels: block({
    help: 'The names of a survey’s level codes, and what each level costs. Without settings, the file has a column of names for each attribute, in the order of the codes 1, 2, 3.',
    occurs: 'optional',
    label: joinBlock.label,
    table: true,
    keys: {
      attribute: optional(column, 'The attribute that a row is about, as its column is called in the design.'),
      code: optional(column, 'The level as the design has it. Without it, the design has the names already.'),
      name: optional(column, 'What to call the level. For a price, its amount.'),
      cost: optional(column, 'What the level adds to the cost of one unit. A blank is 0.'),
      ...readingKeys,
    },
    combine: nameLevels,
  }),
  products: dataBlock({
    help: 'A market to simulate: a row for each product, with the survey’s own attribute columns.',
    occurs: 'optional',
    keys: {
      product: required(column, 'The product’s name.'),
      ours: optional(column, 'Whether it is our own: a flag, or a condition such as `brand == "Acme"`.'),
      new: optional(column, 'Whether it is not yet on sale. The findings then say where its share would come from.'),
      cost: optional(column, 'The cost of one unit, in place of what its levels cost.'),
    },
  }),
  product: block({
    help: 'A product for the simulator. With the name of one in the `products` file, it changes that one.',
    occurs: 'many',
    label: { help: 'a name', example: 'Our new model' },
    keys: {
      levels: withDefault(listOf(column), '[]', 'A level of each attribute, as in `[brand == "Acme", price == 199]`.'),
      like: optional(text, 'Another product, whose levels it has where `levels` gives none.'),
      ours: optional(flag, 'Whether it is our own.'),
      new: optional(flag, 'Whether it is not yet on sale.'),
      cost: optional(number({ min: 0 }), 'The cost of one unit, in place of what its levels cost.'),
    },
  }),
  simulator: block({
    help: 'The market that the products are simulated in.',
    occurs: 'defaults',
    keys: {
      none: optional(flag, 'Whether people may choose no product. By default they may, if the survey let them.'),
      buyers: withDefault(number({ above: 0, max: 1e12 }), '1000', 'How many people revenue and profit are for.'),
      cost: optional(
        column,
        'The cost of one unit, as a number or as in `40 + 15 * (size == "Large")`. The costs in a `levels` file are added to it.',
      ),
      without: withDefault(listOf(text), '[]', 'Products to leave out.'),
    },
  }),
  optimise: block({
    help: 'Finds the product, or line of products, that adds most to what all our own products win. Rivals stay as they are.',
    occurs: 'optional',
    aliases: ['optimize'],
    keys: {
      goal: optional(
        option(...MEASURES),
        'What to make as large as possible. By default profit where there are costs, and otherwise share.',
      ),
      products: withDefault(number({ integer: true, min: 1, max: 5 }), '1', 'How many products to add.'),
      replace: withDefault(listOf(text), '[]', 'Our products that they take the place of.'),
      require: withDefault(listOf(column), '[]', 'What must hold of each, such as `brand == "Acme"`.'),
      forbid: withDefault(listOf(column), '[]', 'What cannot be made, such as `size == "Small" and battery > 30`.'),
      prices: optional(listOf(number({ min: 0 })), 'The prices to choose from. By default, those that were tested.'),
    },
  }),
};
