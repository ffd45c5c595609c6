// Neither a class nor a function, so it becomes the value `priceList`.
export default { tea: 4, cake: 6 };
